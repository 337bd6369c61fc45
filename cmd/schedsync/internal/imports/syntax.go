package imports

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A file is source text, parsed as far as its imports.
type file struct {
	src    []byte
	syntax *ast.File
}

func parse(src []byte) (file, error) {
	syntax, err := parser.ParseFile(token.NewFileSet(), "", src,
		parser.ImportsOnly|parser.ParseComments|parser.SkipObjectResolution)
	return file{src, syntax}, err
}

func (f file) offset(p token.Pos) int { return int(p - f.syntax.FileStart) }

func (f file) lineAt(p token.Pos) int { return 1 + bytes.Count(f.src[:f.offset(p)], lf) }

func (f file) lineStart(n ast.Node) int {
	return bytes.LastIndexByte(f.src[:f.offset(n.Pos())], '\n') + 1
}

// followsOther reports whether the line above spec has an import that stays.
func (f file) followsOther(spec *ast.ImportSpec) bool {
	i := slices.Index(f.syntax.Imports, spec)
	if i == 0 {
		return false
	}
	above := f.syntax.Imports[i-1]
	between := f.src[f.offset(above.End()):f.offset(spec.Pos())]
	return bytes.Count(between, lf) == 1 && !slices.Contains(f.standard(), above)
}

// importsOf returns the imports of path that are open to rewriting.
func (f file) importsOf(path string) []*ast.ImportSpec {
	var specs []*ast.ImportSpec
	for _, spec := range f.syntax.Imports {
		blank := spec.Name != nil && spec.Name.Name == "_"
		if unquote(spec.Path.Value) == path && !blank && !kept(spec) {
			specs = append(specs, spec)
		}
	}
	return specs
}

// standard returns the imports of sync to rewrite.
func (f file) standard() []*ast.ImportSpec {
	if f.mixed() {
		return nil
	}
	return f.importsOf("sync")
}

// mixed reports whether the file has the library as sync, and sync itself too.
func (f file) mixed() bool {
	return len(f.importsOf("sync")) > 0 && slices.ContainsFunc(f.importsOf(Library), namedSync)
}

func namedSync(spec *ast.ImportSpec) bool { return spec.Name != nil && spec.Name.Name == "sync" }

func kept(spec *ast.ImportSpec) bool {
	return spec.Comment != nil && slices.ContainsFunc(spec.Comment.List, func(c *ast.Comment) bool {
		return strings.Contains(c.Text, KeepComment)
	})
}

func unquote(literal string) string {
	s, _ := strconv.Unquote(literal) // a bad literal names no package
	return s
}

// sections is a file cut around its import declarations. Only they pass through
// gofmt, so the rest keeps its bytes and has no say in how they are treated.
type sections struct {
	before, after []byte
	imports       file // a file of their own, between prologue and a newline
	crlf          bool // their lines all ended in CRLF, and now end in LF
	tidy          bool // gofmt would not change them
}

const prologue = "package p\n\n"

var lf, crlf = []byte("\n"), []byte("\r\n")

func split(src []byte) (sections, error) {
	f, err := parse(src)
	if err != nil {
		return sections{}, err
	}
	start, end := f.importSpan()
	s := sections{before: src[:start], after: src[end:]}
	text := src[start:end]
	if n := bytes.Count(text, crlf); n > 0 && n == bytes.Count(text, lf) {
		s.crlf, text = true, bytes.ReplaceAll(text, crlf, lf)
	}
	text = slices.Concat([]byte(prologue), text, lf)
	formatted, err := format.Source(text)
	s.tidy = err == nil && bytes.Equal(formatted, text)
	s.imports, err = parse(text)
	return s, err
}

// join returns the whole file with text in place of s.imports.
func (s sections) join(text []byte) []byte {
	text = text[len(prologue) : len(text)-len(lf)]
	if s.crlf {
		text = bytes.ReplaceAll(text, lf, crlf)
	}
	return slices.Concat(s.before, text, s.after)
}

// importSpan covers the import declarations and the comments on their last line.
func (f file) importSpan() (start, end int) {
	decls := f.syntax.Decls
	if len(decls) == 0 {
		return 0, 0
	}
	start, end = f.offset(decls[0].Pos()), f.offset(decls[len(decls)-1].End())
	for {
		rest := bytes.TrimLeft(f.src[end:], " \t;")
		switch {
		case bytes.HasPrefix(rest, []byte("/*")):
			_, rest, _ = bytes.Cut(rest[2:], []byte("*/"))
			end = len(f.src) - len(rest)
		case bytes.HasPrefix(rest, []byte("//")):
			line, _, _ := bytes.Cut(rest, lf)
			return start, len(f.src) - len(rest) + len(bytes.TrimRight(line, "\r"))
		default:
			return start, end
		}
	}
}

// gofmt formats text, which parses. Sorting can leave comments for a second
// pass to align.
func gofmt(text []byte) []byte {
	for range 2 {
		if formatted, err := format.Source(text); err == nil {
			text = formatted
		}
	}
	return text
}

// sameDocs reports whether each comment above an import of a is above the same
// import in b.
func sameDocs(a, b []byte) bool {
	docs := func(text []byte) map[string]string {
		f, _ := parse(text) // an error leaves fewer imports to find
		paths := map[string]string{}
		for _, spec := range f.syntax.Imports {
			if spec.Doc != nil {
				paths[spec.Path.Value] += spec.Doc.List[0].Text
			}
		}
		return paths
	}
	return maps.Equal(docs(a), docs(b))
}
