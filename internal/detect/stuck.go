package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A status is what a goroutine is doing.
type status uint8

const (
	gone    status = iota
	ending         // it is ending the program
	active         // it is running, or is about to
	idle           // it waits for time to pass, for the system, or in a synctest bubble
	blocked        // on a lock, channel, Cond or WaitGroup
	leaked         // and the runtime has proved that nothing can wake it
)

// A birth is who started a goroutine, and lastSerial at the time.
type birth struct{ parent, serial uint64 }

// An actor is one goroutine in a census.
type actor struct {
	id        uint64
	lineage   [2]birth // its own and its parent's
	status    status
	state     string // in the runtime's words
	startedAt uintptr
	told      bool // it has been reported

	holds []*hold
	wait  *hold
	stuck bool // for good
	shown bool // it is part of a hang in this census
}

// A census is all goroutines at one instant. Nothing else may run while it is in use.
type census struct {
	actors []*actor
	trace  func(*actor) []uintptr // its present stack, padded with zeros
	// collected has holds of locks that the garbage collector has freed.
	collected []step

	final  bool // the program is ending
	asleep bool // because all its goroutines are
	strict bool

	byID  map[uint64]*actor
	firm  map[*hold]bool  // holds that will never be released
	firms map[*record]int // how many of those each lock has
}

// attachHolds adds an actor for each goroutine that has ended with a hold.
//
//go:norace
func (c *census) attachHolds() {
	c.byID = make(map[uint64]*actor, len(c.actors))
	for _, a := range c.actors {
		c.byID[a.id] = a
	}
	for i := range byGoroutine {
		for k := byGoroutine[i].first; k != nil; k = k.next {
			h, a := k.item, c.byID[k.item.goroutine]
			if a == nil {
				a = &actor{id: h.goroutine}
				c.actors, c.byID[a.id] = append(c.actors, a), a
			}
			if !h.waiting {
				a.holds = append(a.holds, h)
			} else if a.status != gone && (a.wait == nil || a.wait.record.counting) {
				a.wait = h
			}
		}
	}
}

// hasSuspect reports whether the runtime's search for leaks could add to what is known.
//
//go:norace
func (c *census) hasSuspect() bool {
	for _, a := range c.actors {
		if a.status == blocked && !a.told && (c.strict || a.wait != nil || a.owns()) {
			return true
		}
	}
	return false
}

// owns reports whether a holds a lock that is its own to release.
//
//go:norace
func (a *actor) owns() bool {
	for _, h := range a.holds {
		if h.isOwn() {
			return true
		}
	}
	return false
}

//go:norace
func (h *hold) isOwn() bool { return !h.doubtful && !h.stack.place(nearCalls).unowned }

// findStuck adds to the runtime's proofs. Those say nothing of a lock that running code can
// reach, such as a package variable. So a waiter is stuck too if a holder has ended or is stuck.
//
// Any goroutine may unlock, so that is no proof. It is withheld if the holder may have handed the
// lock over: if the same call has done so before, or if, since it took the lock, it has started a
// goroutine that is not stuck. Unless the census is strict, less is enough: that the holder has set
// a timer, or that any goroutine is not stuck and the holder has used a channel or has ended.
//
// All who could be stuck are supposed to be, and are then cleared in turn. What is left waits in
// a circle, or for a goroutine that has ended or is leaked.
//
//go:norace
func (c *census) findStuck() {
	c.firm, c.firms = map[*hold]bool{}, map[*record]int{}
	quiet := true
	for _, a := range c.actors {
		quiet = quiet && a.status != active
		for _, h := range a.holds {
			if (!h.timed || c.strict) && h.isOwn() {
				c.firm[h] = true
				c.firms[h.record]++
			}
		}
	}
	var free []*actor
	writers := map[*record]bool{}
	for _, a := range c.actors {
		if a.waitsForEver() && !a.wait.shared() {
			writers[a.wait.record] = true
		}
	}
	for _, a := range c.actors {
		a.stuck = a.status == leaked
		if !a.stuck && a.waitsForEver() {
			r := a.wait.record
			excluded := r.holds.size > 0 && (writers[r] || !r.holds.first.item.shared())
			a.stuck = excluded && c.firms[r] > 0 || r.holds.size == 0 && quiet
		}
		if !a.stuck && a.status != gone {
			free = append(free, a)
		}
	}
	c.release(free)
}

//go:norace
func (a *actor) waitsForEver() bool {
	return a.status >= blocked && a.wait != nil && a.wait.how&(finding.Cancellable|finding.Bounded) == 0
}

// release clears all who depend on the goroutines that are free.
//
//go:norace
func (c *census) release(free []*actor) {
	for anyReceiver := c.strict; len(free) > 0; free = free[1:] {
		a := free[0]
		for _, h := range a.holds {
			free = c.loosen(h, free)
		}
		if a.status == ending {
			continue
		}
		for _, h := range c.inheritance(a) {
			free = c.loosen(h, free)
		}
		for i := 0; !anyReceiver && i < len(c.actors); i++ {
			for _, h := range c.actors[i].holds {
				if h.passed || c.actors[i].status == gone {
					free = c.loosen(h, free)
				}
			}
		}
		anyReceiver = true
	}
}

// inheritance returns the holds during which a, or its parent, was started.
//
//go:norace
func (c *census) inheritance(a *actor) (holds []*hold) {
	for _, b := range a.lineage {
		for i, parent := 0, c.byID[b.parent]; parent != nil && i < len(parent.holds); i++ {
			if parent.holds[i].serial <= b.serial {
				holds = append(holds, parent.holds[i])
			}
		}
	}
	return holds
}

// loosen notes that h may yet be released, and appends those whom that frees.
//
//go:norace
func (c *census) loosen(h *hold, free []*actor) []*actor {
	if !c.firm[h] {
		return free
	}
	c.firm[h] = false
	c.firms[h.record]--
	for k := h.record.waiters.first; k != nil && c.firms[h.record] == 0; k = k.next {
		if a := c.byID[k.item.goroutine]; a.wait == k.item && a.stuck && a.status != leaked {
			a.stuck, free = false, append(free, a)
		}
	}
	return free
}
