package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// An edge says that a goroutine waited for one lock while it held another.
type edge struct {
	from, to     *record
	held, wanted witness // of the latest case that had fewer gates than all before
	gates        gates   // the other locks that were held in every case
	soleWitness  uint64  // the serial of the only hold that implied it, or 0
	shown        bool    // in a cycle

	after, before link[edge]
	next          *edge // in its bucket
}

// gates are a goroutine's outermost locks. Unused places are zero.
type gates [5]struct {
	lock   uint64
	shared bool
}

// exclude reports whether two goroutines cannot hold g and other at the same time.
//
//go:norace
func (g *gates) exclude(other *gates) bool {
	for i := range g {
		for j := 0; g[i].lock != 0 && j < len(other); j++ {
			if g[i].lock == other[j].lock && (!g[i].shared || !other[j].shared) {
				return true
			}
		}
	}
	return false
}

// narrow keeps what g has in common with other, and reports whether that is less.
//
//go:norace
func (g *gates) narrow(other *gates) (less bool) {
	for i := range g {
		if g[i].lock == 0 {
			continue
		}
		j := 0
		for j < len(other) && other[j].lock != g[i].lock {
			j++
		}
		if j == len(other) {
			g[i].lock, less = 0, true
		} else if other[j].shared && !g[i].shared {
			g[i].shared, less = true, true
		}
	}
	return less
}

// A reread is a place where a lock was read-locked twice, as reported.
type reread struct {
	first, second *place
	next          *reread
}

// noteAccess returns the cycles that have become possible because r is written for the first time.
//
//go:norace
func (r *record) noteAccess(how finding.How) (found []sighting) {
	r.remembered = r.remembered || probing && how&finding.Writer != 0
	if r.written || probing && how&(finding.Shared|finding.Contested) == finding.Shared {
		return nil
	}
	r.written = true
	for k := r.before.first; k != nil; k = k.next {
		found = k.item.appendCycle(found, 0)
	}
	return found
}

// checkOrder adds the edges that the new request h implies. Asking again for a
// lock implies none: it is a fault of its own, or another goroutine will unlock.
//
//go:norace
func (h *hold) checkOrder(found []sighting) []sighting {
	if held := h.record.surelyHeldBy(h.goroutine); held != nil {
		if held.shared() && h.shared() && h.record.newReread(held, h) {
			return append(found, sighting{finding.Reread, []step{held.step(finding.Took), h.step(finding.Asked)}})
		}
		return found
	}
	asked(h)
	if h.ofGoroutine.next == nil {
		return found
	}
	var room [depth]*hold
	return addNesting(h.earlier(&room), h, found)
}

// addNesting adds an edge to the wanted lock from each other one, of which the outermost is first.
//
//go:norace
func addNesting(held []*hold, wanted *hold, found []sighting) []sighting {
	var outer gates
	for i := range min(len(outer), len(held)) {
		outer[i].lock, outer[i].shared = held[i].record.number, held[i].shared()
	}
	for i := len(held) - 1; i >= 0; i-- {
		if held[i].record != wanted.record {
			found = addEdge(held[i], wanted, &outer, found)
		}
	}
	return found
}

// earlier returns the locks that h's goroutine surely holds, the outermost first.
//
//go:norace
func (h *hold) earlier(room *[depth]*hold) []*hold {
	first := len(room)
	for k, n := h.ofGoroutine.next, 0; k != nil && n < depth; k = k.next {
		if held := k.item; held.goroutine == h.goroutine {
			n++
			if !held.doubtful {
				first--
				room[first] = held
			}
		}
	}
	return room[first:]
}

//go:norace
func (r *record) newReread(first, second *hold) bool {
	a, b := first.witness().place, second.witness().place
	for seen := r.rereads; seen != nil; seen = seen.next {
		if seen.first == a && seen.second == b {
			return false
		}
	}
	r.rereads = allocate(reread{a, b, r.rereads})
	return true
}

// addEdge appends the cycle that the edge closes, if it is new or has lost a gate.
//
//go:norace
func addEdge(held, wanted *hold, outer *gates, found []sighting) []sighting {
	from, to := held.record, wanted.record
	e := findEdge(from, to)
	if e == nil {
		e = allocate(edge{from: from, to: to, gates: *outer, soleWitness: held.serial})
		e.held, e.wanted = held.witness(), wanted.witness()
		cyclic := relevel(from, to)
		e.insert()
		if !cyclic {
			return found
		}
		return e.appendCycle(found, held.goroutine)
	}
	if e.soleWitness != held.serial {
		e.soleWitness = 0
	}
	if !e.gates.narrow(outer) {
		return found
	}
	e.held, e.wanted = held.witness(), wanted.witness()
	return e.appendCycle(found, held.goroutine)
}

// withdrawEdges removes the edges that only h implied.
//
//go:norace
func (h *hold) withdrawEdges() {
	for k := h.record.after.first; k != nil; {
		e := k.item
		k = k.next
		if e.soleWitness == h.serial {
			e.remove()
		}
	}
}
