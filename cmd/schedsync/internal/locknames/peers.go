package locknames

import "slices"

// peers is the stacks of one call of Names. Their PCs tell apart the calls that
// share a line.
type peers struct {
	stacks [][]Frame
	lines  map[Frame][]passage // keyed by a frame without its PC; built on first use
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
	for _, other := range p.through(own.inner(0)) {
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

// through returns the passages on f's line.
func (p *peers) through(f Frame) []passage {
	if p.lines == nil {
		p.lines = map[Frame][]passage{}
		for _, stack := range p.stacks {
			for depth, f := range stack {
				p.lines[withoutPC(f)] = append(p.lines[withoutPC(f)], newPassage(stack, depth))
			}
		}
	}
	return p.lines[withoutPC(f)]
}

func withoutPC(f Frame) Frame {
	f.PC = 0
	return f
}
