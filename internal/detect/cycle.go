package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A cycle can hang only if all its steps can be under way at once, and each has to wait. So no
// two of its edges may have gates that exclude each other, and each of its locks must be written.

// search is a record's part in a search.
type search struct {
	toward *edge // the first step from here to the goal
	next   *record
	seen   bool // by relevel
}

// appendCycle appends a short cycle that ends in e and can hang, unless all its edges have been
// shown. It avoids the goroutine's other locks, each of which closes a shorter cycle of its own.
//
//go:norace
func (e *edge) appendCycle(found []sighting, goroutine uint64) []sighting {
	if e.from.level != e.to.level || !e.from.written || !e.to.written { // G1
		return found
	}
	cycle := e.shortestCycle(goroutine)
	if cycle != nil && !canOverlap(cycle) {
		effort := 1 << 14
		if other := e.anyCycle([]*edge{e}, goroutine, &effort); other != nil || effort > 0 {
			cycle = other
		}
	}
	fresh, s := false, sighting{kind: finding.Cycle}
	for _, e := range cycle {
		fresh = fresh || !e.shown
		e.shown, e.soleWitness = true, 0 // it stays, so that it is reported once
		s.steps = append(s.steps, step{finding.Took, e.from.number, e.held}, step{finding.Asked, e.to.number, e.wanted})
	}
	if fresh {
		found = append(found, s)
	}
	return found
}

// mayFollow reports whether a search for a cycle that ends in e may go back along other.
//
//go:norace
func (e *edge) mayFollow(other *edge, goroutine uint64) bool {
	r := other.from
	return r != e.from && r.level >= e.to.level && r.written && r.search.toward == nil &&
		r.surelyHeldBy(goroutine) == nil && !other.gates.exclude(&e.gates)
}

// shortestCycle heeds the gates of e, but not how the other edges exclude each other.
//
//go:norace
func (e *edge) shortestCycle(goroutine uint64) (cycle []*edge) {
	start, goal := e.to, e.from
	for r, last := goal, goal; r != nil && start.search.toward == nil; r = r.search.next {
		for k := r.before.first; k != nil && start.search.toward == nil; k = k.next {
			if from := k.item.from; e.mayFollow(k.item, goroutine) {
				from.search.toward, last.search.next, last = k.item, from, from
			}
		}
	}
	for next := start.search.toward; next != nil; next = next.to.search.toward {
		cycle = append(cycle, next)
	}
	for r := goal; r != nil; {
		r, r.search = r.search.next, search{}
	}
	if cycle == nil {
		return nil
	}
	return append(cycle, e)
}

// anyCycle tries every way to lead into tail, which ends in e, until effort is spent.
//
//go:norace
func (e *edge) anyCycle(tail []*edge, goroutine uint64, effort *int) (cycle []*edge) {
	if tail[0].from == e.to {
		return tail
	}
	for k := tail[0].from.before.first; k != nil && cycle == nil && *effort > 0; k = k.next {
		*effort -= len(tail)
		if other := k.item; e.mayFollow(other, goroutine) && !other.excludesAny(tail) {
			other.from.search.toward = other
			cycle = e.anyCycle(append([]*edge{other}, tail...), goroutine, effort)
			other.from.search.toward = nil
		}
	}
	return cycle
}

//go:norace
func (e *edge) excludesAny(others []*edge) bool {
	for _, other := range others {
		if e.gates.exclude(&other.gates) {
			return true
		}
	}
	return false
}

// canOverlap compares only near edges of a very long cycle, so as to take linear time.
//
//go:norace
func canOverlap(cycle []*edge) bool {
	for i, e := range cycle {
		if e.excludesAny(cycle[max(i-depth, 0):i]) {
			return false
		}
	}
	return true
}
