package locknames

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A scope is where an expression is evaluated, which decides what parameters
// stand for. It is a frame of the stack, the body of a function whose result is
// wanted, or else anywhere in a package.
type scope struct {
	*query
	code   *code
	depth  int           // of the frame, or noFrame
	fn     ast.Node      // the FuncDecl or FuncLit that is running, or nil
	call   *ast.CallExpr // the call whose result is wanted, or nil
	caller *scope        // where call is
}

const noFrame = -1

// anywhere returns a scope in p that knows of no caller.
func (q *query) anywhere(p *listed) scope {
	return scope{query: q, code: q.loader.codeOf(p), depth: noFrame}
}

// eval returns what e stands for.
func (s scope) eval(e ast.Expr) value { return s.evalSource(source{expr: e}) }

func (s scope) evalSource(from source) value {
	if s.steps++; s.steps > maxSteps || from.expr == nil {
		return value{}
	}
	t := s.code.info.TypeOf(from.expr)
	if from.element {
		if isFunc(t) {
			return value{}
		}
		return elementOf(s.eval(from.expr))
	}
	if tuple, ok := t.(*types.Tuple); ok && from.result < tuple.Len() {
		t = tuple.At(from.result).Type()
	}
	if s.namesItsFields(t) {
		return value{kind: typed, typ: t}
	}
	v := s.evalSyntax(ast.Unparen(from.expr), from.result)
	if t != nil && !hidesType(t) {
		v.typ = t
	}
	return v
}

func (s scope) evalSyntax(e ast.Expr, result int) value {
	switch e := e.(type) {
	case *ast.Ident:
		return s.ident(e)
	case *ast.SelectorExpr:
		return s.selector(e)
	case *ast.CallExpr:
		return s.result(e, result)
	case *ast.CompositeLit:
		return s.literal(e)
	case *ast.IndexExpr:
		return elementOf(s.eval(e.X))
	case *ast.SliceExpr:
		return s.eval(e.X)
	case *ast.StarExpr:
		return s.eval(e.X)
	case *ast.TypeAssertExpr:
		return s.eval(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return s.eval(e.X)
		}
	}
	return value{}
}

// elementOf returns an element of container, which shares its name.
func elementOf(container value) value {
	if container.name == "" {
		return value{}
	}
	container.typ = nil
	return container
}

func (s scope) ident(id *ast.Ident) value {
	switch obj := s.code.info.Uses[id].(type) {
	case *types.Nil:
		return value{kind: nothing}
	case *types.Var:
		return s.variable(obj)
	}
	return value{}
}

func (s scope) selector(e *ast.SelectorExpr) value {
	selection := s.code.info.Selections[e]
	switch {
	case selection == nil: // pkg.Name
		return s.ident(e.Sel)
	case selection.Kind() == types.FieldVal:
		return s.walk(s.eval(e.X), fieldPath(selection.Recv(), selection.Index()))
	case selection.Kind() == types.MethodVal:
		v := s.methodOwner(e.X, selection.Obj())
		v.method = true
		return v
	}
	return value{}
}

func (s scope) literal(lit *ast.CompositeLit) value {
	if !isCond(s.code.info.TypeOf(lit)) {
		return value{kind: fresh}
	}
	for _, element := range lit.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok { // L is the only exported field
			return s.eval(pair.Value)
		}
	}
	return value{kind: nothing}
}
