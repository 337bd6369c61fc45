// Package imports swaps package sync for the library in the text of a Go file,
// and back.
//
// Two kinds of import are never touched: a blank one, and one whose comment
// says "schedsync:keep". Neither is a file that imports the library under the
// name sync beside the standard package: its author has chosen between them.
// A file that uses no lock of sync keeps its import, since WaitGroup, Once and
// the rest are the same in both packages.
package imports

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
)

// Library is the import path that takes the place of sync.
const Library = "github.com/schedsync-go/schedsync"

// KeepComment exempts an import from rewriting when it is in the comment after it.
const KeepComment = "schedsync:keep"

var keepLookalike = regexp.MustCompile(`(?i)schedsync[\s:_-]*keep\b`)

// StrayKeep returns the line of a comment among src's imports that looks like KeepComment but keeps
// nothing, or 0.
func StrayKeep(src []byte) (line int) {
	f, err := parse(src)
	if err != nil || len(f.syntax.Decls) == 0 {
		return 0
	}
	working := map[*ast.CommentGroup]bool{}
	for _, spec := range f.syntax.Imports {
		working[spec.Comment] = working[spec.Comment] || kept(spec)
	}
	lastLine := f.lineAt(f.syntax.Decls[len(f.syntax.Decls)-1].End())
	for _, group := range f.syntax.Comments {
		for _, c := range group.List {
			if !working[group] && c.Pos() > f.syntax.Package && keepLookalike.MatchString(c.Text) && f.lineAt(c.Pos()) <= lastLine {
				return f.lineAt(c.Pos())
			}
		}
	}
	return 0
}

// Inspect reports whether src is generated, and otherwise its syntax errors.
func Inspect(filename string, src []byte) (generated bool, err error) {
	const mode = parser.ParseComments | parser.SkipObjectResolution
	file, err := parser.ParseFile(token.NewFileSet(), filename, src, mode)
	if file != nil && file.Package.IsValid() && ast.IsGenerated(file) {
		return true, nil
	}
	return false, err
}

// Swap rewrites the imports of sync where they stand, so that every line keeps
// its number. It returns src itself if the imports do not parse.
func Swap(src []byte) []byte { return SwapFor(src, Library) }

// SwapFor is like [Swap], with the package at path in place of the library.
func SwapFor(src []byte, path string) []byte {
	f, err := parse(src)
	if err != nil || !f.usesLocks() {
		return src
	}
	var edits []edit
	for _, spec := range f.standard() {
		edits = append(edits, f.swap(spec, path))
	}
	return apply(src, edits)
}

// Unswap makes the imports that [Undo] would restore name sync where they stand,
// so that every line keeps its number.
func Unswap(src []byte) []byte {
	f, err := parse(src)
	if err != nil || f.mixed() {
		return src
	}
	var edits []edit
	for _, spec := range f.importsOf(Library) {
		if spec.Name != nil && (namedSync(spec) || marker.Match(f.after(spec)) || marker2.Match(f.after(spec)) || dropped.Match(f.after(spec))) {
			edits = append(edits, f.swap(spec, "sync"))
		}
	}
	return apply(src, edits)
}

// Migrate rewrites the imports of sync so that [Undo] restores src exactly.
// Imports that were in the form of gofmt or goimports stay so. The path of the
// file's module, if known, keeps the library out of a group of local imports.
func Migrate(src []byte, module string) ([]byte, error) {
	if f, err := parse(src); err != nil || !f.usesLocks() {
		return src, err
	}
	s, err := split(src)
	if err != nil {
		return src, err
	}
	for _, c := range s.candidates(module) {
		if c.text == nil {
			continue
		}
		if s.tidy && c.sort {
			sorted := gofmt(c.text)
			if !sameDocs(c.text, sorted) {
				continue
			}
			c.text = sorted
		}
		out := s.join(c.text)
		if back, err := Undo(out); err == nil && bytes.Equal(back, src) {
			return out, nil
		}
	}
	return nil, errors.New("no rewriting of these imports could be undone exactly: run gofmt on the file, or edit it by hand")
}

// A candidate is one way to rewrite a file's imports.
type candidate struct {
	text []byte // nil if that way does not apply
	sort bool   // pass it through gofmt, if the imports were tidy
}

// candidates lists the ways to rewrite s, the best first.
func (s sections) candidates(module string) []candidate {
	f := s.imports
	var list []candidate
	if len(f.others(f.syntax.Imports)) > 0 && (!s.tidy || !f.apart()) {
		if s.tidy {
			list = append(list, candidate{f.regroup(module, false), true}, candidate{f.regroup(module, true), true})
		}
		list = append(list, candidate{f.markInPlace(""), true}, candidate{f.markInPlace(string(inPlace)), false})
	}
	list = append(list, candidate{f.migrate(plain), true})
	if s.tidy {
		list = append(list, candidate{f.migrate(afterGap), true})
	}
	return append(list, candidate{f.migrate(inPlace), false})
}

// Undo reverses [Migrate], of this or an earlier format version. It also
// reverses an import of the library under the name sync that was written by hand.
func Undo(src []byte) ([]byte, error) {
	s, err := split(src)
	if err != nil || s.imports.mixed() {
		return src, err
	}
	text, unsorted2 := undo2(apply(s.imports.src, s.imports.reattach()))
	f, err := parse(text)
	if err == nil {
		err = f.checkVersions()
	}
	if err != nil {
		return src, err
	}
	edits, unsorted1 := f.undo()
	text = apply(text, edits)
	if bytes.Equal(text, s.imports.src) {
		return src, nil
	}
	if s.tidy && !unsorted1 && !unsorted2 {
		text = gofmt(text)
	}
	return s.join(text), nil
}
