package locknames

import (
	"cmp"
	"go/ast"
	"go/token"
	"slices"
)

// A site is a call in the source, with the lines that a frame may give for it.
type site struct {
	call        *ast.CallExpr
	fn          ast.Node // the FuncDecl or FuncLit around it, or nil
	line        int      // of the opening parenthesis, which the compiler records
	first, last int      // the lines it spans; if deferred, to the end of fn
	delayed     bool     // in a go or defer statement
	exits       []int    // if deferred, the later lines on which fn returns
}

// at reports whether f's line is exactly that of the call.
func (s *site) at(f Frame) bool {
	if s.delayed && !inStatementWrapper(f) {
		return slices.Contains(s.exits, f.Line)
	}
	return s.line == f.Line
}

// order ranks sites as they run: arguments before their call, and deferred
// calls last, in reverse.
func (s *site) order() token.Pos {
	if s.exits != nil {
		return s.fn.End() + (s.fn.End() - s.call.Rparen)
	}
	return s.call.Rparen
}

// A fileLine has the base name of its file.
type fileLine struct {
	file string
	line int
}

// findSites returns, for each line, the calls for which a frame could give it, in order. A deferred
// call that a panic runs has the line of the panic, for instance. Names and lines follow //line
// directives, as those of frames do.
func findSites(fset *token.FileSet, files []*ast.File) map[fileLine][]*site {
	const maxSpan = 10_000 // against a directive that jumps far
	sites := map[fileLine][]*site{}
	for _, f := range files {
		ast.PreorderStack(f, nil, func(n ast.Node, outer []ast.Node) bool {
			if call, ok := n.(*ast.CallExpr); ok {
				s, base := new(newSite(fset, call, outer)), baseName(fset.Position(call.Lparen).Filename)
				for line := max(s.first, s.line-maxSpan); line <= min(s.last, s.line+maxSpan); line++ {
					sites[fileLine{base, line}] = append(sites[fileLine{base, line}], s)
				}
			}
			return true
		})
	}
	for _, list := range sites {
		slices.SortFunc(list, func(a, b *site) int { return cmp.Compare(a.order(), b.order()) })
	}
	return sites
}

func newSite(fset *token.FileSet, call *ast.CallExpr, outer []ast.Node) site {
	line := func(pos token.Pos) int { return fset.Position(pos).Line }
	s := site{call: call, fn: innermostFunc(outer), line: line(call.Lparen), first: line(call.Pos()), last: line(call.Rparen)}
	switch outer[len(outer)-1].(type) {
	case *ast.GoStmt:
		s.delayed = true
	case *ast.DeferStmt:
		s.delayed, s.last = true, line(s.fn.End()-1)
		s.exits = []int{s.last}
		for _, r := range returnsOf(s.fn) {
			if r.Pos() > call.Pos() {
				s.exits = append(s.exits, line(r.Pos()))
			}
		}
	}
	return s
}
