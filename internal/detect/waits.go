package detect

import "github.com/schedsync-go/schedsync/internal/finding"

const (
	millisecond  duration = 1e6
	defaultLimit          = 30_000 * millisecond
)

var (
	// besieged lists the locks that have waiters, or have lately had one that gave up.
	besieged list[record]
	limit    = defaultLimit

	// One timer serves all waits. It runs out once none is left to report, so
	// the runtime can still find that all goroutines are asleep.
	armed bool

	// clock adds up the timer's periods. Unlike a real one it reads the same in
	// a synctest bubble, and stands still while a debugger stops the process.
	clock duration
)

// A siege is a time in which callers want a lock, and one of the holds that it began with
// lasts. A lock that keeps changing hands is busy, not stuck: each release lifts its siege.
type siege struct {
	since    duration // or 0, if the timer has not seen it yet
	blockers int      // holds that have lasted since then
	late     bool     // it has lasted for the limit
	told     bool     // and has been reported with its cause

	gaveUp   witness  // the latest caller that did, or zero
	gaveUpAt duration // the tick before that

	link link[record]
}

//go:norace
func (s *siege) listed() bool { return s.link.item != nil }

//go:norace
func (r *record) liftSiege() {
	s := &r.siege
	if s.blockers > 0 {
		for k := r.holds.first; k != nil; k = k.next {
			k.item.blocks = false
		}
	}
	s.since, s.blockers, s.late, s.told, s.gaveUp.place = 0, 0, false, false, nil
}

// unblock follows the end of a hold.
//
//go:norace
func (h *hold) unblock() {
	r := h.record
	if h.blocks {
		h.blocks = false
		r.siege.blockers--
	}
	if r.siege.blockers == 0 && (r.siege.since != 0 || r.holds.size == 0) {
		r.liftSiege()
		r.unlist()
	}
}

// unlist takes r out of besieged, unless it belongs there.
//
//go:norace
func (r *record) unlist() {
	if r.siege.listed() && r.waiters.size == 0 && r.siege.gaveUp.place == nil {
		r.liftSiege()
		besieged.remove(&r.siege.link)
	}
}

// SetLimit sets how long a wait may take, and returns the old limit.
//
//go:norace
func SetLimit(d duration) (old duration) {
	guard.Lock()
	old, limit, armed = limit, d, false
	if besieged.size > 0 {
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
	r := h.record
	h.waiting = true
	r.waiters.push(&h.ofRecord, h)
	if !r.siege.listed() {
		besieged.push(&r.siege.link, r)
	}
	if r.holds.size > 0 { // or else the next holder does it
		arm()
	}
}

//go:norace
func (h *hold) stopWaiting() {
	h.waiting = false
	h.record.waiters.remove(&h.ofRecord)
	h.record.unlist()
}

// giveUp ends a wait that has failed. The siege goes on for a while, as another may follow.
//
//go:norace
func (h *hold) giveUp() {
	if r := h.record; limit > 0 && (r.holds.size > 0 || probing) {
		r.siege.gaveUp, r.siege.gaveUpAt = h.witness(), clock
		arm()
	}
	h.end()
}

// tick advances the clock. It returns, for each lock whose siege has now lasted for the limit,
// a waiter and the holders.
//
//go:norace
func tick() (found []sighting) {
	guard.Lock()
	armed = false
	previous := clock
	clock += period()
	for k := besieged.first; k != nil && limit > 0; {
		r := k.item
		k = k.next
		waiter := r.review(previous)
		if waiter.place != nil && !r.siege.late && clock-r.siege.since >= limit && (r.holds.size > 0 || probing) {
			r.siege.late = true
			found = append(found, r.withHolders(waiter))
		}
		r.unlist()
		if r.siege.listed() && !r.siege.late {
			arm()
		}
	}
	guard.Unlock()
	return found
}

// review begins or lifts the siege of r. It returns a caller that has wanted r since the
// previous tick, if any. One that has only just asked may not have to wait at all.
//
//go:norace
func (r *record) review(previous duration) (waiter step) {
	s := &r.siege
	if s.gaveUp.place != nil && s.gaveUpAt == previous {
		waiter = step{finding.GaveUp, r.number, s.gaveUp}
	}
	var oldest *hold
	for k := r.waiters.first; k != nil; k = k.next {
		if k.item.seen {
			oldest = k.item
		}
		k.item.seen = true
	}
	if oldest != nil {
		waiter = oldest.step(oldest.role())
	}
	if waiter.place == nil && (s.gaveUp.place == nil || previous-s.gaveUpAt > limit/2) {
		r.liftSiege()
	}
	if s.since == 0 {
		s.since, s.blockers = clock, r.holds.size
		for k := r.holds.first; k != nil; k = k.next {
			k.item.blocks = true
		}
	}
	return waiter
}

// role returns the part of h in a hang.
//
//go:norace
func (h *hold) role() finding.Role {
	switch {
	case h.waiting && h.rcu:
		return finding.AwaitsReaders
	case h.waiting:
		return finding.Waits
	case h.rcu:
		return finding.Reads
	case h.record.counting:
		return finding.HoldsPermits
	}
	return finding.Holds
}

// withHolders leaves out recent readers of an RCU domain, for whom no grace period waits.
//
//go:norace
func (r *record) withHolders(waiter step) sighting {
	s := sighting{finding.LongWait, []step{waiter}}
	if waiter.role == finding.AwaitsReaders {
		s.kind = finding.Stall
	}
	for k := r.holds.first; k != nil; k = k.next {
		if h := k.item; !h.rcu || h.blocks {
			s.steps = append(s.steps, h.step(h.role()))
		}
	}
	return s
}
