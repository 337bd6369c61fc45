package locknames

import (
	"go/ast"
	"go/types"
)

// A parameter is one of the inputs of fn, a FuncDecl or FuncLit.
type parameter struct {
	fn       ast.Node
	index    int // or receiverIndex
	variadic bool
}

const receiverIndex = -1

// parameter returns which parameter v is, if it is one.
func (l *loader) parameter(v *types.Var) (parameter, bool) {
	p := parameter{fn: innermostFunc(l.enclosing(v.Pos()))}
	var signature *ast.FuncType
	switch fn := p.fn.(type) {
	case *ast.FuncLit:
		signature = fn.Type
	case *ast.FuncDecl:
		if fn.Recv != nil && contains(fn.Recv, v.Pos()) {
			return parameter{fn: fn, index: receiverIndex}, true
		}
		signature = fn.Type
	default:
		return p, false
	}
	for _, group := range signature.Params.List {
		_, p.variadic = group.Type.(*ast.Ellipsis)
		for _, name := range group.Names {
			if name.Pos() == v.Pos() {
				return p, true
			}
			p.index++
		}
	}
	return p, false
}

// argument returns what the caller passes for p.
func (s scope) argument(p parameter) value {
	if s.call != nil && s.fn == p.fn {
		return s.caller.passed(s.call, p)
	}
	if depth := s.callerDepth(p.fn); depth < len(s.stack) {
		if insideLock(s.stack[depth]) && p.index == receiverIndex {
			return s.acquired(depth) // Cond.Wait calls the Lock method of a wrapper
		}
		if caller, call := s.callAt(depth, p.fn); call != nil {
			return caller.passed(call, p)
		}
	}
	return s.alwaysPassed(p)
}

// callerDepth returns the depth of the frame that called fn, or len(s.stack).
func (s scope) callerDepth(fn ast.Node) int {
	if s.depth == noFrame {
		return len(s.stack)
	}
	depth := s.depth
	for depth < len(s.stack) && !s.runs(depth, fn) { // a closure may have captured the parameter
		depth++
	}
	for depth++; depth < len(s.stack); depth++ {
		if f := s.stack[depth]; !f.Generated() && packagePath(f) != "runtime" {
			return depth
		}
	}
	return len(s.stack)
}

// runs reports whether the frame at depth is a call of fn.
func (s scope) runs(depth int, fn ast.Node) bool {
	f := s.stack[depth]
	if depth == s.depth {
		return s.fn == fn && !inRangeBody(f) && !inStatementWrapper(f)
	}
	decl, ok := fn.(*ast.FuncDecl)
	return ok && functionName(f) == declarationName([]ast.Node{decl}) && s.listing.packageOf(f) == s.loader.packageAt(decl.Pos())
}

// passed returns what call passes for p.
func (s scope) passed(call *ast.CallExpr, p parameter) value {
	if p.index == receiverIndex {
		return s.receiver(call)
	}
	_, args := operands(s.code.info, call)
	if !p.variadic || call.Ellipsis.IsValid() {
		return s.evalSource(nth(args, p.index))
	}
	var values []value
	for _, arg := range args[min(p.index, len(args)):] {
		values = append(values, s.eval(arg))
	}
	return agree(values)
}

// alwaysPassed returns what every call passes for p. It serves where the stack
// does not show the caller, as after a go statement.
func (q *query) alwaysPassed(p parameter) value {
	if p.index == receiverIndex { // an interface could hide some of the calls
		return value{}
	}
	pkg := q.loader.packageAt(p.fn.Pos())
	s := q.anywhere(pkg)
	common := value{kind: nothing}
	for _, call := range s.code.allCalls(p.fn, pkg) {
		if common = agree([]value{common, s.passed(call, p)}); common.kind == unknown {
			break
		}
	}
	if common.kind == nothing {
		return value{}
	}
	return common
}
