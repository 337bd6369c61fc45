// Package imports swaps package sync for the library in the text of a Go file,
// and back.
//
// Two kinds of import are never touched: a blank one, and one whose comment
// says "schedsync:keep". Neither is a file that imports the library under the
// name sync beside the standard package: its author has chosen between them.
package imports

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
)

// Library is the import path that takes the place of sync.
const Library = "github.com/schedsync-go/schedsync"

// KeepComment exempts an import from rewriting when it is in the comment after it.
const KeepComment = "schedsync:keep"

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
func Swap(src []byte) []byte {
	f, err := parse(src)
	if err != nil {
		return src
	}
	var edits []edit
	for _, spec := range f.standard() {
		edits = append(edits, f.swap(spec))
	}
	return apply(src, edits)
}

// Migrate rewrites the imports of sync so that [Undo] restores src exactly.
// Imports that were in gofmt's form stay so.
func Migrate(src []byte) ([]byte, error) {
	s, err := split(src)
	if err != nil || len(s.imports.standard()) == 0 {
		return src, err
	}
	layouts := []layout{plain, inPlace}
	if s.tidy {
		layouts = []layout{plain, afterGap, inPlace}
	}
	for _, l := range layouts {
		text := s.imports.migrate(l)
		if s.tidy && l != inPlace {
			sorted := gofmt(text)
			if !sameDocs(text, sorted) {
				continue
			}
			text = sorted
		}
		out := s.join(text)
		if back, err := Undo(out); err == nil && bytes.Equal(back, src) {
			return out, nil
		}
	}
	return nil, errors.New("no rewriting of these imports could be undone exactly: run gofmt on the file, or edit it by hand")
}

// Undo reverses [Migrate]. It also reverses an import of the library under the
// name sync that was written by hand.
func Undo(src []byte) ([]byte, error) {
	s, err := split(src)
	if err != nil {
		return src, err
	}
	edits, unsorted := s.imports.undo()
	if len(edits) == 0 {
		return src, nil
	}
	text := apply(s.imports.src, edits)
	if s.tidy && !unsorted {
		text = gofmt(text)
	}
	return s.join(text), nil
}
