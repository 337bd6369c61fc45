package imports

import (
	"bytes"
	"go/ast"
	"regexp"
	"slices"
	"strconv"
)

// A layout says where a rewritten import goes. Its value ends the marker.
type layout string

const (
	// plain is where gofmt puts it, or, among untidy imports, where it stood.
	plain layout = ""
	// afterGap starts a new group. Sorting would otherwise push the import
	// between another one and the comment above that.
	afterGap layout = ", no gap"
	// inPlace is where it stood, among imports that only now look tidy.
	inPlace layout = ", unsorted"
	// unspaced is like inPlace, for a path that touched the keyword import.
	unspaced layout = ", no space"
)

// marker matches the comment that follows a rewritten import unless that was
// exactly "sync" and has the plain layout. It holds the name, path and layout.
var marker = regexp.MustCompile(`^[ \t]*/\* was ([^\s,]+ )?([^\s,]+)(, [a-z ]+)? \*/`)

// An edit replaces the bytes from start up to end.
type edit struct {
	start, end int
	text       string
}

// apply makes edits, which are in order and do not overlap.
func apply(src []byte, edits []edit) []byte {
	for _, e := range slices.Backward(edits) {
		src = slices.Concat(src[:e.start], []byte(e.text), src[e.end:])
	}
	return src
}

func (f file) swap(spec *ast.ImportSpec) edit {
	e := edit{f.offset(spec.Path.Pos()), f.offset(spec.Path.End()), strconv.Quote(Library)}
	if spec.Name == nil {
		e.text = "sync " + e.text
		if bytes.HasSuffix(f.src[:e.start], []byte("import")) {
			e.text = " " + e.text
		}
	}
	return e
}

func (f file) migrate(l layout) []byte {
	var edits []edit
	for _, spec := range f.standard() {
		e := f.swap(spec)
		was := spec.Path.Value
		if spec.Name != nil {
			was = spec.Name.Name + " " + was
		}
		note := l
		switch {
		case e.text[0] == ' ':
			note = unspaced
		case l == afterGap && !f.followsOther(spec):
			note = plain
		}
		if was != `"sync"` || note != plain {
			e.text += " /* was " + was + string(note) + " */"
		}
		if line := f.lineStart(spec); note == afterGap {
			edits = append(edits, edit{line, line, "\n"})
		}
		edits = append(edits, e)
	}
	return apply(f.src, edits)
}

// undo returns the edits that bring sync back, and whether their result must
// stay as it is rather than be sorted.
func (f file) undo() (edits []edit, unsorted bool) {
	if f.mixed() {
		return nil, false
	}
	for _, spec := range f.importsOf(Library) {
		e := edit{f.offset(spec.Pos()), f.offset(spec.Path.End()), `"sync"`}
		m := marker.FindSubmatch(f.src[e.end:])
		if m == nil || unquote(string(m[2])) != "sync" {
			if namedSync(spec) {
				edits = append(edits, e)
			}
			continue
		}
		e.end, e.text = e.end+len(m[0]), string(m[2])
		if len(m[1]) > 0 || !namedSync(spec) {
			e.start = f.offset(spec.Path.Pos())
		}
		line := f.lineStart(spec)
		switch layout(m[3]) {
		case unspaced:
			if bytes.HasSuffix(f.src[:e.start], []byte("import ")) {
				e.start--
			}
			unsorted = true
		case inPlace:
			unsorted = true
		case afterGap:
			if bytes.HasSuffix(f.src[:line], []byte("\n\n")) && (edits == nil || edits[len(edits)-1].end < line) {
				edits = append(edits, edit{line - 1, line, ""})
			}
		}
		edits = append(edits, e)
	}
	return edits, unsorted
}
