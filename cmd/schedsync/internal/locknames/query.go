package locknames

import (
	"cmp"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strings"
)

const (
	maxReadings = 32   // of one stack
	maxSteps    = 5000 // expressions followed in one reading
)

// A reading says which call is meant on each line of a stack that has several.
// It maps the depth of a frame to an index among that line's calls.
type reading map[int]int

// A query names the lock of one stack under one reading.
type query struct {
	*Resolver
	stack     []Frame
	peers     *peers
	reading   reading
	others    []reading // the alternatives met on the way
	following map[visit]bool
	steps     int
	outermost int  // the depth of the last frame that the lock was followed to
	inTarget  bool // searching for query.target, without a stack
}

// A visit is a variable or call being followed, and the scope it is in.
type visit struct {
	pos   token.Pos
	depth int
	call  *ast.CallExpr
}

// name returns what stack does, trying each reading.
func (r *Resolver) name(stack []Frame, peers *peers) (call Call) {
	defer func() {
		if recover() != nil { // go/types makes no promises about wrong source
			lock := r.listing.fallback(stack)
			call = Call{lock, len(stack) - len(Trim(stack)), lock.Origin}
		}
	}()
	var locks []Lock
	for readings, i := []reading{{}}, 0; i < len(readings); i++ {
		if i == maxReadings {
			call.Lock = r.listing.fallback(stack)
			return call
		}
		q := &query{Resolver: r, stack: stack, peers: peers, reading: readings[i], following: map[visit]bool{}}
		lock, home := q.lock()
		if !slices.Contains(locks, lock) {
			locks = append(locks, lock)
		}
		if i == 0 && r.forProfile {
			call.Caller, call.Home = q.caller(lock), home
		}
		readings = append(readings, q.others...)
	}
	call.Lock = either(locks)
	return call
}

// either joins locks into one, which has the first one's package.
func either(locks []Lock) Lock {
	var names []string
	for _, lock := range locks {
		names = append(names, lock.Name)
	}
	lock := locks[0]
	lock.Name, lock.Known = strings.Join(names, " or "), lock.Known && len(locks) == 1
	return lock
}

func (q *query) lock() (lock Lock, home Origin) {
	if v := q.acquired(0); v.name != "" && v.pkg != nil && q.steps <= maxSteps {
		return v.lock(), cmp.Or(v.wrapper, v.pkg).origin()
	}
	lock = q.listing.fallback(q.stack)
	return lock, lock.Origin
}

// acquired returns the lock whose own frames start at depth.
func (q *query) acquired(depth int) value {
	depth = len(q.stack) - len(Trim(q.stack[depth:]))
	s, call := q.callAt(depth, nil)
	if call == nil {
		return value{}
	}
	if inOnceFunc(calleeOf(q.stack, depth)) {
		return s.eval(call.Fun)
	}
	return s.receiver(call)
}

// choose returns which of n calls on the line at depth this reading means.
func (q *query) choose(depth, n int) int {
	if _, ok := q.reading[depth]; !ok {
		for i := 1; i < n; i++ {
			other := maps.Clone(q.reading)
			other[depth] = i
			q.others = append(q.others, other)
		}
		q.reading[depth] = 0
	}
	return min(q.reading[depth], n-1)
}

// follow returns f(), unless that is being worked out already.
func (q *query) follow(v visit, f func() value) value {
	if q.following[v] {
		return value{kind: nothing}
	}
	q.following[v] = true
	defer delete(q.following, v)
	return f()
}
