package locknames

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
)

// These match a word of an identifier, so neither Block nor flushLocked is about locking.
var (
	lockType  = regexp.MustCompile(`(^(rw)?(mutex|lock|locker|latch)|Mutex|Mu|Lock|Locker|Latch)$`)
	acquiring = regexp.MustCompile(`((^|_)(r|w|try)?(lock|acquire)|Lock|Acquire)([^a-z]|$)`)
	releasing = regexp.MustCompile(`(?i)unlock|release`)
	asking    = regexp.MustCompile(`^(String|RLocker|Assert.*|.*(Held|Locked))$`)
)

// isWrapper reports whether the lock in a struct is named after what holds the struct.
func (r *Resolver) isWrapper(t types.Type) bool {
	if onlyWraps(t) {
		return true
	}
	named, ok := pointee(t).(*types.Named)
	if !ok || !r.forProfile {
		return false
	}
	locks, onlyLocks := false, true
	for method := range named.Methods() {
		acquires := acquiring.MatchString(method.Name())
		locks = locks || acquires
		onlyLocks = onlyLocks && (acquires || releasing.MatchString(method.Name()) || asking.MatchString(method.Name()))
	}
	if lockType.MatchString(named.Obj().Name()) {
		promoted, _, _ := types.LookupFieldOrMethod(named, true, nil, "Lock")
		return locks || promoted != nil
	}
	own := func(name string) bool {
		_, index, _ := types.LookupFieldOrMethod(named, true, nil, name)
		return len(index) == 1
	}
	return onlyLocks && own("Lock") && own("Unlock")
}

// caller returns Call.Caller. It follows the naming of lock.
func (q *query) caller(lock Lock) int {
	inside := len(q.stack) - len(Trim(q.stack))
	depth := inside
	for lock.Origin != Own && depth < len(q.stack) && (insideLock(q.stack[depth]) || q.Function(q.stack[depth]).Origin != Own) {
		depth++
	}
	if depth == len(q.stack) {
		depth = inside
	}
	for depth < len(q.stack) && q.locksForCaller(depth) {
		next := len(q.stack) - len(Trim(q.stack[depth+1:]))
		if next == len(q.stack) || inStatementWrapper(q.stack[next]) || q.Function(q.stack[next]).Origin > q.Function(q.stack[depth]).Origin {
			break
		}
		depth = next
	}
	return depth
}

// locksForCaller reports whether the frame at depth is a wrapper: it returns with the lock held, or
// does nothing under it but call a function that it was given.
func (q *query) locksForCaller(depth int) bool {
	f := q.stack[depth]
	p := q.listing.packageOf(f)
	if p == nil {
		return acquiring.MatchString(methodName(f))
	}
	code := q.loader.codeOf(p)
	sites := code.sites[fileLine{baseName(f.File), f.Line}]
	if len(sites) == 0 || sites[0].fn == nil {
		return false
	}
	b := code.behaviourOf(sites[0].fn)
	return b.onlyCallsBack || !b.releases && (depth < q.outermost || acquiring.MatchString(methodName(f)))
}

// A behaviour is what a function's body shows.
type behaviour struct{ releases, onlyCallsBack bool }

func (c *code) behaviourOf(fn ast.Node) behaviour {
	b, known := c.behaviours[fn]
	if known {
		return b
	}
	var callsBack, works bool // works: it loops, uses a channel, or has a call that is about neither the lock nor the clock
	ast.PreorderStack(fn, nil, func(n ast.Node, outer []ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && !c.info.Types[call.Fun].IsType() {
			switch id := lastIdent(calledExpr(c.info, call)); {
			case id == nil:
			case releasing.MatchString(id.Name):
				b.releases = b.releases || !slices.ContainsFunc(outer, isReturn) // or else it is for the caller to run
			case isParameter(c.info.Uses[id]):
				callsBack = true
			case !acquiring.MatchString(id.Name) && id.Name != "Now" && id.Name != "Since":
				works = true
			}
		}
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt, *ast.SendStmt, *ast.SelectStmt:
			works = true
		case *ast.UnaryExpr:
			works = works || n.Op == token.ARROW
		}
		return true
	})
	b.onlyCallsBack = callsBack && !works
	c.behaviours[fn] = b
	return b
}

func isReturn(n ast.Node) bool {
	_, ok := n.(*ast.ReturnStmt)
	return ok
}

func isParameter(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && v.Kind() == types.ParamVar
}
