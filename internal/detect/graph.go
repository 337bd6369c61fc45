package detect

// The edges are in a hash table as well as in their records' lists, which can be long.
var (
	edgeBuckets []*edge
	edges       int
)

//go:norace
func edgeBucket(from, to *record) **edge {
	const odd = 0x9e3779b97f4a7c15
	return &edgeBuckets[(from.number*odd+to.number)*odd>>32&uint64(len(edgeBuckets)-1)]
}

//go:norace
func findEdge(from, to *record) *edge {
	if edges == 0 {
		return nil
	}
	e := *edgeBucket(from, to)
	for e != nil && (e.from != from || e.to != to) {
		e = e.next
	}
	return e
}

//go:norace
func (e *edge) insert() {
	edges++
	if edges > len(edgeBuckets) {
		old := edgeBuckets
		if old != nil {
			freed()
		}
		edgeBuckets = allocateBuckets[edge](max(2*len(old), 1<<8))
		for _, other := range old {
			for other != nil {
				other = other.enterBucket()
			}
		}
	}
	e.enterBucket()
	e.from.after.push(&e.after, e)
	e.to.before.push(&e.before, e)
}

// enterBucket returns what followed e in its old one.
//
//go:norace
func (e *edge) enterBucket() (next *edge) {
	head := edgeBucket(e.from, e.to)
	next, e.next, *head = e.next, *head, e
	return next
}

//go:norace
func (e *edge) remove() {
	at := edgeBucket(e.from, e.to)
	for *at != e {
		at = &(*at).next
	}
	*at = e.next
	edges--
	freed()
	e.from.after.remove(&e.after)
	e.to.before.remove(&e.before)
}

// relevel prepares for a new edge, and reports whether it closes a cycle.
//
// G1: no edge leads to a lower level. So an edge to a higher one closes no cycle, and a
// program that keeps to one order soon needs no search. For any other edge, the records
// that its end leads to, up to the level of its start, are all that a cycle could pass
// through, and all that must be raised.
//
//go:norace
func relevel(from, to *record) (cyclic bool) {
	if from.before.size == 0 {
		from.level = min(from.level, to.level-1)
	}
	if from.level < to.level {
		return false
	}
	even := from.level == to.level // then a cycle raises nothing, and the search may stop at it
	to.search.seen = true
	for r, last := to, to; r != nil && (!even || !from.search.seen); r = r.search.next {
		for k := r.after.first; k != nil; k = k.next {
			if next := k.item.to; !next.search.seen && next.level <= from.level {
				next.search.seen, last.search.next, last = true, next, next
			}
		}
	}
	level := from.level
	cyclic = from.search.seen
	if !cyclic {
		level++
	}
	for r := to; r != nil; {
		r, r.level, r.search = r.search.next, level, search{}
	}
	return cyclic
}
