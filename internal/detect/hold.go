package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A hold is one acquisition, from the request to the release.
type hold struct {
	site
	kept    *place // see witness
	record  *record
	serial  uint64
	permits int64 // of a semaphore

	waiting  bool
	rcu      bool // a read section, or a wait for those
	doubtful bool // it implies no order: another goroutine may have released it, or it is not a lock's
	seen     bool // waiting, by the timer
	blocks   bool // it was there when the siege of its lock began
	passed   bool // its goroutine has since sent on a channel, or closed one
	timed    bool // or has set a function to run later
	told     bool // it has been reported, as part of a hang

	ofGoroutine link[hold]
	ofRecord    link[hold] // in its holds or its waiters
}

// depth is how many of a goroutine's latest holds are looked at.
const depth = 64

var (
	// byGoroutine lists holds by a hash of who made them.
	byGoroutine [1 << 12]list[hold]
	spare       list[hold]
	lastSerial  uint64
)

func holdsOf(goroutine uint64) *list[hold] { return &byGoroutine[goroutine%uint64(len(byGoroutine))] }

// Request notes that the caller is about to wait for a lock, and reports what could go wrong.
func (s *Slot) Request(how finding.How) {
	var at site
	at.capture(how)
	if found := s.request(&at, how&finding.Bounded == 0); found != nil {
		// The handler may take locks or panic, so no wait is on record meanwhile.
		s.withdraw(at.goroutine)
		deliver(found)
		s.request(&at, false)
	}
}

//go:norace
func (s *Slot) request(at *site, ordered bool) (found []sighting) {
	guard.Lock()
	h := s.begin(at)
	h.startWaiting()
	found = h.record.noteAccess(at.how)
	if ordered {
		found = h.checkOrder(found)
	}
	guard.Unlock()
	return found
}

//go:norace
func (s *Slot) withdraw(goroutine uint64) {
	guard.Lock()
	if h := s.find().heldBy(goroutine, true); h != nil {
		r := h.record
		h.end()
		s.tidy(r)
	}
	guard.Unlock()
}

// Result notes the end of an attempt, whether or not Request began it.
func (s *Slot) Result(how finding.How, acquired bool) {
	if !s.endWait(acquired) && acquired {
		var at site
		at.capture(how)
		deliver(s.took(&at, false))
	}
}

// endWait reports whether the caller was waiting.
//
//go:norace
func (s *Slot) endWait(acquired bool) bool {
	goroutine := goroutineID()
	guard.Lock()
	r := s.find()
	h := r.heldBy(goroutine, true)
	switch {
	case h == nil:
	case acquired:
		h.stopWaiting()
		h.enter()
	default:
		h.giveUp()
		s.tidy(r)
	}
	guard.Unlock()
	return h != nil
}

// Took is Request and Result for a caller that did not have to wait.
func (s *Slot) Took(how finding.How) {
	var at site
	at.capture(how)
	deliver(s.took(&at, true))
}

//go:norace
func (s *Slot) took(at *site, ordered bool) (found []sighting) {
	guard.Lock()
	h := s.begin(at)
	h.record.dropExcluded(h.shared())
	found = h.record.noteAccess(at.how)
	if ordered {
		h.waiting = true // so that it is not taken for an earlier hold
		found = h.checkOrder(found)
		h.waiting = false
	}
	h.enter()
	guard.Unlock()
	return found
}

// enter makes h one of its lock's holds.
//
//go:norace
func (h *hold) enter() {
	r := h.record
	if !r.counting {
		r.dropExcluded(h.shared())
	}
	if r.siege.since != 0 && r.siege.blockers == 0 {
		r.liftSiege() // whatever kept others out has gone
	}
	h.told = false
	r.holds.push(&h.ofRecord, h)
	holding()
	if r.waiters.size > 0 {
		arm() // it has run out if the last holder was reported
	}
}

// dropExcluded ends the holds that a new one proves to be over: those of a lock
// that was overwritten while it was held, if its Slot cannot tell.
//
//go:norace
func (r *record) dropExcluded(shared bool) {
	for k := r.holds.first; k != nil && (!shared || !k.item.shared()); k = r.holds.first {
		k.item.withdrawEdges()
		k.item.end()
	}
}

// Release notes that the caller is about to release a lock.
//
//go:norace
func (s *Slot) Release() {
	goroutine := goroutineID()
	guard.Lock()
	if r := s.find(); r != nil {
		if h := r.heldBy(goroutine, false); h != nil {
			h.end()
		} else if r.holds.first != nil {
			r.releaseFor(goroutine).end()
		} else {
			r.liftSiege()
		}
		s.tidy(r)
	}
	guard.Unlock()
}

// Passes notes that the caller may be handing its locks to another goroutine: through a
// channel, or else through a timer.
//
//go:norace
func Passes(timer bool) {
	goroutine := goroutineID()
	guard.Lock()
	for k, n := holdsOf(goroutine).first, 0; k != nil && n < depth; k, n = k.next, n+1 {
		if h := k.item; h.goroutine == goroutine && !h.waiting {
			h.passed, h.timed = h.passed || !timer, h.timed || timer
		}
	}
	guard.Unlock()
}

//go:norace
func (s *Slot) begin(at *site) *hold {
	var h *hold
	if k := spare.first; k != nil {
		h = k.item
		spare.remove(k)
	} else {
		h = allocate(hold{})
	}
	lastSerial++
	h.site, h.record, h.serial, h.told = *at, s.open(), lastSerial, false
	h.rcu, h.doubtful, h.seen, h.passed, h.timed = false, false, false, false, false
	holdsOf(h.goroutine).push(&h.ofGoroutine, h)
	return h
}

// end forgets a hold or a wait.
//
//go:norace
func (h *hold) end() {
	const maxSpare = 256
	if h.waiting {
		h.stopWaiting()
	} else {
		h.record.holds.remove(&h.ofRecord)
		h.unblock()
	}
	holdsOf(h.goroutine).remove(&h.ofGoroutine)
	h.record, h.kept = nil, nil
	if spare.size < maxSpare {
		spare.push(&h.ofRecord, h)
	} else {
		freed()
	}
}

// witness returns what outlasts h.
//
//go:norace
func (h *hold) witness() witness {
	if h.kept == nil {
		h.kept = h.stack.place(len(h.stack))
	}
	return witness{h.goroutine, h.kept, h.shared()}
}

//go:norace
func (h *hold) step(role finding.Role) step { return step{role, h.record.number, h.witness()} }

// heldBy returns the goroutine's latest hold of r, if it is a recent one and is
// waiting or not as asked.
//
//go:norace
func (r *record) heldBy(goroutine uint64, waiting bool) *hold {
	for k, n := holdsOf(goroutine).first, 0; k != nil && n < depth; k = k.next {
		if h := k.item; h.goroutine == goroutine {
			if h.record == r && h.waiting == waiting {
				return h
			}
			if !h.waiting {
				n++
			}
		}
	}
	return nil
}

// surelyHeldBy is heldBy for a hold that no other goroutine may have released.
//
//go:norace
func (r *record) surelyHeldBy(goroutine uint64) *hold {
	if r.holds.size > 0 {
		if h := r.heldBy(goroutine, false); h != nil && !h.doubtful {
			return h
		}
	}
	return nil
}

// releaseFor picks the hold to end for a goroutine that has no recent one.
//
// If it has none at all, it acts for another. That other was not really holding
// the lock while it took more, so what that implied is withdrawn. Among readers
// it is unknown who is meant, and all become doubtful.
//
//go:norace
func (r *record) releaseFor(goroutine uint64) (oldest *hold) {
	for k := r.holds.first; k != nil; k = k.next {
		if k.item.goroutine == goroutine {
			return k.item
		}
	}
	for k := r.holds.first; k != nil; k = k.next {
		oldest = k.item
		if !oldest.doubtful {
			oldest.doubtful = true
			oldest.stack.place(nearCalls).unowned = true
			oldest.withdrawEdges()
		}
	}
	return oldest
}
