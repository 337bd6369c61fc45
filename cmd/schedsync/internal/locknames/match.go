package locknames

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// callAt returns the call that the frame at depth is making, or nil. The call
// is to fn, a FuncDecl or FuncLit, or if fn is nil to a method of a lock.
func (q *query) callAt(depth int, fn ast.Node) (scope, *ast.CallExpr) {
	if depth >= len(q.stack) {
		return scope{}, nil
	}
	frame := q.stack[depth]
	p := q.listing.packageOf(frame)
	if p == nil {
		return scope{}, nil
	}
	m := matcher{q.loader, q.loader.codeOf(p), frame, calleeOf(q.stack, depth), fn}
	sites := m.candidates()
	if len(sites) == 0 {
		return scope{}, nil
	}
	// An inlined call has the PC of the line's start, so static calls cannot
	// be ranked against others.
	if static := len(filter(sites, m.isStatic)); len(sites) > 1 && (static == 0 || static == len(sites)) {
		if i, ok := q.peers.rank(newPassage(q.stack, depth), len(sites), static > 0); ok {
			sites = sites[i : i+1]
		}
	}
	q.outermost = max(q.outermost, depth)
	chosen := sites[q.choose(depth, len(sites))]
	return scope{query: q, code: m.code, depth: depth, fn: chosen.fn}, chosen.call
}

// A matcher finds the calls in the source by which frame may have called callee.
type matcher struct {
	loader        *loader
	code          *code
	frame, callee Frame
	fn            ast.Node // callee's source; nil if it is inside a lock
}

// candidates returns the best kind of match that the frame's line has.
func (m matcher) candidates() []site {
	var near []site
	for _, s := range m.code.sites[fileLine{baseName(m.frame.File), m.frame.Line}] {
		near = append(near, *s)
	}
	exact := filter(near, func(s site) bool { return s.at(m.frame) })
	for _, sites := range [][]site{filter(exact, m.byName), filter(exact, m.byValue), filter(near, m.byName)} {
		if sites = filter(sites, m.reaches); len(sites) > 0 {
			return prefer(prefer(sites, m.sameKindOfFunc), m.sameReceiver)
		}
	}
	return nil
}

// byName reports whether s calls something with the callee's name.
func (m matcher) byName(s site) bool {
	fn := calledFunc(m.code.info, s.call)
	if fn != nil && m.callee.Function == "" { // the stack has no frame in the lock
		return strings.Contains(fn.Name(), "Lock")
	}
	return fn != nil && fn.Name() == methodName(m.callee)
}

// byValue reports whether s calls a function value that could be the callee.
func (m matcher) byValue(s site) bool {
	fun := m.code.info.Types[s.call.Fun]
	if !fun.IsValue() || !isFunc(fun.Type) || calledFunc(m.code.info, s.call) != nil {
		return false
	}
	if lit, ok := ast.Unparen(s.call.Fun).(*ast.FuncLit); ok {
		return lit == m.fn
	}
	return !inOnceFunc(m.callee) || len(s.call.Args) == 0
}

// reaches reports whether s, which has matched, may arrive at the callee rather
// than at a namesake.
func (m matcher) reaches(s site) bool {
	if !m.isStatic(s) {
		return true
	}
	fn := calledFunc(m.code.info, s.call)
	if decl, ok := m.fn.(*ast.FuncDecl); ok {
		return fn.Pos() == decl.Name.Pos()
	}
	return m.fn == nil && m.loader.partOfLock(fn)
}

// sameKindOfFunc tells a function's calls from those of a literal on its line.
func (m matcher) sameKindOfFunc(s site) bool {
	_, literal := s.fn.(*ast.FuncLit)
	return literal == inLiteral(m.frame)
}

// sameReceiver tells a call of Mutex.Lock from one of RWMutex.Lock.
func (m matcher) sameReceiver(s site) bool {
	if !m.isStatic(s) {
		return true
	}
	pos := calledFunc(m.code.info, s.call).Pos()
	return m.loader.packageAt(pos) == m.loader.listing.packageOf(m.callee) && declarationName(m.loader.enclosing(pos)) == functionName(m.callee)
}

// isStatic reports whether s names the very function that it calls.
func (m matcher) isStatic(s site) bool {
	fn := calledFunc(m.code.info, s.call)
	return fn != nil && !isAbstract(fn)
}

// isAbstract reports whether fn is a method of an interface.
func isAbstract(fn *types.Func) bool {
	receiver := fn.Signature().Recv()
	return receiver != nil && types.IsInterface(receiver.Type())
}

// prefer returns the sites that are good, or all of them if none is.
func prefer(sites []site, good func(site) bool) []site {
	if len(sites) > 1 && slices.ContainsFunc(sites, good) {
		return filter(sites, good)
	}
	return sites
}

func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !keep(x) })
}
