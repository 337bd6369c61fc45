package locknames

import "slices"

// peers is the stacks of one call of Names. Their PCs tell apart the calls that
// share a line.
type peers struct {
	stacks [][]Frame
	// Built on first use: the passages whose callers begin so, and those that have no more callers.
	extending, ending map[route][]passage
}

// A passage is a frame and the stack that it is in.
type passage struct {
	stack          []Frame
	depth          int
	callee, method string // the function that the frame calls, and its last part
}

func newPassage(stack []Frame, depth int) passage {
	callee := calleeOf(stack, depth)
	return passage{stack, depth, callee.Function, methodName(callee)}
}

// inner returns the frame that is level calls further in, or a zero Frame.
func (p passage) inner(level int) Frame {
	if level > p.depth {
		return Frame{}
	}
	return p.stack[p.depth-level]
}

// sameCallers reports whether p and q have equal callers, up to where one is
// cut off. Only then are their PCs comparable: each inlined copy has its own.
func (p passage) sameCallers(q passage) bool {
	a, b := p.stack[p.depth+1:], q.stack[q.depth+1:]
	n := min(len(a), len(b))
	return slices.EqualFunc(a[:n], b[:n], func(f, g Frame) bool { return f.PC == g.PC && f.Line == g.Line })
}

// rank returns which of the n calls on its line own is making. It fails unless
// the stacks show exactly n. Static calls all have own's callee; others share
// only the name of the method.
func (p *peers) rank(own passage, n int, static bool) (int, bool) {
	var others []passage
	for _, other := range p.near(own) {
		if other.method == own.method && (!static || other.callee == own.callee) && own.sameCallers(other) {
			others = append(others, other)
		}
	}
	// The compiler gives all inlined calls on a line the same PC. They differ
	// further in, where each has its own copy of the callee.
	for level := range own.depth + 1 {
		f := own.inner(level)
		others = slices.DeleteFunc(others, func(other passage) bool { return withoutPC(other.inner(level)) != withoutPC(f) })
		if pcs := distinctPCs(others, level); len(pcs) > 1 {
			return slices.Index(pcs, f.PC), len(pcs) == n
		}
	}
	return 0, false
}

// distinctPCs returns the PCs that passages have at level, in order.
func distinctPCs(passages []passage, level int) []uint64 {
	var pcs []uint64
	for _, p := range passages {
		if pc := p.inner(level).PC; !slices.Contains(pcs, pc) {
			pcs = append(pcs, pc)
		}
	}
	slices.Sort(pcs)
	return pcs
}

// A route is a line, and the first few calls that led to it.
type route struct {
	line    Frame // without its PC
	callers [4]uint64
}

// routes returns that of p with no caller, then with one, and so on.
func (p passage) routes() []route {
	routes := []route{{line: withoutPC(p.inner(0))}}
	for i := 0; i < len(routes[0].callers) && p.depth+1+i < len(p.stack); i++ {
		next := routes[i]
		next.callers[i] = p.stack[p.depth+1+i].PC + 1
		routes = append(routes, next)
	}
	return routes
}

// near returns the passages on own's line that may have the same callers.
func (p *peers) near(own passage) []passage {
	if p.extending == nil {
		p.extending, p.ending = map[route][]passage{}, map[route][]passage{}
		for _, stack := range p.stacks {
			for depth := range stack {
				p.add(newPassage(stack, depth))
			}
		}
	}
	routes := own.routes()
	near := slices.Clone(p.extending[routes[len(routes)-1]])
	for _, shorter := range routes[:len(routes)-1] {
		near = append(near, p.ending[shorter]...)
	}
	return near
}

func (p *peers) add(next passage) {
	routes := next.routes()
	for _, r := range routes {
		p.extending[r] = append(p.extending[r], next)
	}
	if last := routes[len(routes)-1]; len(routes) <= len(last.callers) {
		p.ending[last] = append(p.ending[last], next)
	}
}

func withoutPC(f Frame) Frame {
	f.PC = 0
	return f
}
