package detect

// A hold is one acquisition, from the request to the release.
type hold struct {
	site
	kept   *site // see keep
	record *record
	serial uint64
	since  duration // when the timer first saw it waiting, and then held; or 0

	waiting  bool
	grace    bool // it waits for RCU readers, and never acquires
	doubtful bool // another goroutine may have released it
	reported bool // as held for too long

	ofGoroutine link[hold]
	ofRecord    link[hold] // in waits instead, while waiting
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

// Request notes that the caller is about to wait for a lock, and reports what
// could go wrong. A bounded wait cannot hang, and so implies no order.
func (s *Slot) Request(shared, bounded bool) {
	var at site
	at.capture(shared)
	if found := s.request(&at, bounded); found != nil {
		// The handler may take locks or panic, so no wait is on record meanwhile.
		s.Result(shared, false)
		deliver(found)
		s.request(&at, true)
	}
}

//go:norace
func (s *Slot) request(at *site, bounded bool) (found []finding) {
	guard.Lock()
	h := s.begin(at)
	h.startWaiting()
	if !bounded {
		found = h.checkOrder()
	}
	guard.Unlock()
	return found
}

// Result notes the end of an attempt, whether or not Request began it.
//
//go:norace
func (s *Slot) Result(shared, acquired bool) {
	goroutine := goroutineID()
	guard.Lock()
	h := s.find().heldBy(goroutine, true)
	if h == nil && acquired {
		guard.Unlock()
		var at site
		at.capture(shared)
		guard.Lock()
		h = s.begin(&at)
	}
	if r := s.find(); h != nil {
		h.stopWaiting()
		if acquired {
			r.dropExcluded(shared)
		}
		r.holds.push(&h.ofRecord, h)
		h.since = 0
		if !acquired {
			h.end()
			s.tidy(r)
		} else if r.waiters > 0 {
			arm() // it has run out if the last holder was reported
		}
	}
	guard.Unlock()
}

// Took is Request and Result for a caller that did not have to wait.
func (s *Slot) Took(shared bool) {
	var at site
	at.capture(shared)
	deliver(s.took(&at, true))
}

//go:norace
func (s *Slot) took(at *site, ordered bool) (found []finding) {
	guard.Lock()
	h := s.begin(at)
	r := h.record
	r.dropExcluded(at.shared)
	h.since, h.doubtful = 0, !ordered
	if ordered {
		h.waiting = true // so that it is not taken for an earlier hold
		found = h.checkOrder()
		h.waiting = false
	}
	r.holds.push(&h.ofRecord, h)
	if r.waiters > 0 {
		arm()
	}
	guard.Unlock()
	return found
}

// dropExcluded ends the holds that a new one proves to be over: those of a lock
// that was overwritten while it was held, if its Slot cannot tell.
//
//go:norace
func (r *record) dropExcluded(shared bool) {
	for k := r.holds.first; k != nil && (!shared || !k.item.shared); k = r.holds.first {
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
	if r := s.find(); r != nil && r.holds.first != nil {
		h := r.heldBy(goroutine, false)
		if h == nil {
			h = r.releaseFor(goroutine)
		}
		h.end()
		s.tidy(r)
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
	h.site, h.record, h.serial, h.doubtful, h.reported = *at, s.open(), lastSerial, false, false
	h.grace = false
	h.lock = h.record.number
	holdsOf(h.goroutine).push(&h.ofGoroutine, h)
	return h
}

//go:norace
func (h *hold) end() {
	const maxSpare = 256
	h.record.holds.remove(&h.ofRecord)
	holdsOf(h.goroutine).remove(&h.ofGoroutine)
	h.record, h.kept = nil, nil
	if spare.size < maxSpare {
		spare.push(&h.ofRecord, h)
	}
}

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
			oldest.withdrawEdges()
		}
	}
	return oldest
}
