package detect

// An edge says that a goroutine waited for one lock while it held another.
type edge struct {
	from, to     *record
	held, wanted *site
	soleWitness  uint64 // the serial of the only hold that implied it, or 0

	after, before link[edge]
	next          *edge // in its bucket
}

// A reread is a place where a lock was read-locked twice, as reported.
type reread struct {
	first, second stack
	next          *reread
}

// checkOrder adds the edges that the new request h implies. Asking again for a
// lock implies none: it is a fault of its own, or another goroutine will unlock.
//
//go:norace
func (h *hold) checkOrder() (found []finding) {
	if held := h.record.surelyHeldBy(h.goroutine); held != nil {
		if held.shared && h.shared && h.record.newReread(held, h) {
			return []finding{{Reread, []site{held.site, h.site}}}
		}
		return nil
	}
	for k, n := h.ofGoroutine.next, 0; k != nil && n < depth; k = k.next {
		held := k.item
		if held.goroutine != h.goroutine {
			continue
		}
		n++
		if !held.doubtful && held.record != h.record {
			if cycle := addEdge(held, h); cycle != nil {
				found = append(found, finding{Cycle, cycle})
			}
		}
	}
	return found
}

//go:norace
func (r *record) newReread(first, second *hold) bool {
	for seen := r.rereads; seen != nil; seen = seen.next {
		if seen.first.same(&first.stack) && seen.second.same(&second.stack) {
			return false
		}
	}
	r.rereads = allocate(reread{first.stack, second.stack, r.rereads})
	return true
}

// addEdge returns the cycle that the edge closes, if it is new.
//
//go:norace
func addEdge(held, wanted *hold) (cycle []site) {
	from, to := held.record, wanted.record
	if e := findEdge(from, to); e != nil {
		if e.soleWitness != held.serial {
			e.soleWitness = 0
		}
		return nil
	}
	e := allocate(edge{from: from, to: to, held: held.keep(), wanted: wanted.keep(), soleWitness: held.serial})
	if relevel(from, to) {
		cycle = path(to, from, held.goroutine)
	}
	if cycle != nil {
		cycle = append(cycle, *e.held, *e.wanted)
		e.soleWitness = 0 // it stays, so that it is reported once
	}
	e.insert()
	return cycle
}

// keep returns a copy of h's site that outlasts h. All its edges share the one.
//
//go:norace
func (h *hold) keep() *site {
	if h.kept == nil {
		h.kept = allocate(h.site)
	}
	return h.kept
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

// search is a record's part in a breadth-first search.
type search struct {
	toward *edge // the first step from here to the goal
	next   *record
	seen   bool // by relevel
}

// path returns the held and wanted sites of each edge on a shortest path, or nil.
// It avoids the goroutine's other locks, each of which closes a shorter cycle of
// its own. The edges that it returns are never withdrawn, so are reported once.
//
//go:norace
func path(start, goal *record, goroutine uint64) (sites []site) {
	for r, last := goal, goal; r != nil && start.search.toward == nil; r = r.search.next {
		for k := r.before.first; k != nil && start.search.toward == nil; k = k.next {
			if from := k.item.from; from != goal && from.level >= start.level && from.search.toward == nil && from.surelyHeldBy(goroutine) == nil {
				from.search.toward, last.search.next, last = k.item, from, from
			}
		}
	}
	for e := start.search.toward; e != nil; e = e.to.search.toward {
		sites, e.soleWitness = append(sites, *e.held, *e.wanted), 0
	}
	for r := goal; r != nil; {
		r, r.search = r.search.next, search{}
	}
	return sites
}
