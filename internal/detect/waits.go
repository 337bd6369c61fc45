package detect

const (
	millisecond  duration = 1e6
	defaultLimit          = 30_000 * millisecond
)

var (
	waits list[hold]
	limit = defaultLimit

	// One timer serves all waits. It runs out once none is left to report, so
	// the runtime can still find that all goroutines are asleep.
	armed bool

	// clock adds up the timer's periods. Unlike a real one it reads the same in
	// a synctest bubble, and stands still while a debugger stops the process.
	clock duration
)

// SetLimit sets how long a wait may take, and returns the old limit.
//
//go:norace
func SetLimit(d duration) (old duration) {
	guard.Lock()
	old, limit, armed = limit, d, false
	if waits.size > 0 {
		arm()
	}
	guard.Unlock()
	return old
}

//go:norace
func period() duration { return max(limit/4+1, millisecond) }

// arm makes sure that the timer will fire.
//
//go:norace
func arm() {
	if !armed && limit > 0 {
		armed = true
		setTimer(period())
	}
}

//go:norace
func (h *hold) startWaiting() {
	h.waiting, h.since = true, 0
	h.record.waiters++
	waits.push(&h.ofRecord, h)
	if h.record.holds.size > 0 { // or else the next holder does it
		arm()
	}
}

//go:norace
func (h *hold) stopWaiting() {
	if h.waiting {
		h.waiting = false
		h.record.waiters--
		waits.remove(&h.ofRecord)
	}
}

// longWaits finds the waits that are past the limit behind a hold that is too.
// A lock that keeps changing hands is busy, not stuck.
//
//go:norace
func longWaits() (found []finding) {
	guard.Lock()
	armed = false
	clock += period()
	for k := waits.first; k != nil && limit > 0; k = k.next {
		w := k.item
		w.notice()
		if w.overdue() && w.record.newlyStuck() {
			found = append(found, w.withHolders())
		}
		if !w.record.reportedStuck() {
			arm()
		}
	}
	guard.Unlock()
	return found
}

// notice starts timing the waiter h and the holders that it waits for.
//
//go:norace
func (h *hold) notice() {
	if h.since == 0 {
		h.since = clock
	}
	for k := h.record.holds.first; k != nil && k.item.since == 0; k = k.next {
		k.item.since = clock
	}
}

//go:norace
func (h *hold) overdue() bool { return clock-h.since >= limit }

//go:norace
func (r *record) newlyStuck() (stuck bool) {
	for k := r.holds.first; k != nil; k = k.next {
		stuck = stuck || k.item.overdue() && !k.item.reported
	}
	for k := r.holds.first; k != nil && stuck; k = k.next {
		k.item.reported = true
	}
	return stuck
}

//go:norace
func (r *record) reportedStuck() bool { return r.holds.first != nil && r.holds.first.item.reported }

// withHolders reports the waiter h. A grace period does not wait for recent readers.
//
//go:norace
func (h *hold) withHolders() finding {
	f := finding{LongWait, []site{h.site}}
	if h.grace {
		f.kind = Stall
	}
	for k := h.record.holds.first; k != nil; k = k.next {
		if !h.grace || k.item.overdue() {
			f.sites = append(f.sites, k.item.site)
		}
	}
	return f
}
