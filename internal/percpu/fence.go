package percpu

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A plain count may still be in the store buffer when the reader loads the
// writer's flag. Slot.light, which the reader checks after its store, says who
// prevents that.
//
//	light  who fences   cleared by
//	0      the reader   -
//	1      as in F1     Yield, on the slot's P; or Fence, before fence.Others
//
// C2: clearing light drains the stores of all readers that saw it set. So a
// writer that has seen each slot clear has C1: whoever finds it set anew comes
// after the writer's flag. A reader loads the fence mode before light, or it could
// pair a light that has been cleared with a mode that came after. A needless 1
// costs the writer time.

// A slot turns light once in lightEvery>>eager reads. At first that is enough
// to have saved the price of a membarrier. While readers Yield in time, so that
// writers need none, eager grows.
const (
	lightEvery  = 8192
	maxEager    = 8
	reviewEvery = lightEvery >> maxEager
)

// review acts on one in reviewEvery counts that fenced themselves.
func (c *Counts) review(s *Slot, side Side) {
	n := s.counts[side].Load()
	if !prim.PlainStores || n%reviewEvery != 0 {
		return
	}
	fence.Paid(reviewEvery)
	if side == Enter && n&(lightEvery>>c.eager.Load()-1) == 0 && fence.Needed() {
		s.light.Store(1)
	}
}

// Yield makes the caller's P fence its own reads again. A reader that has seen
// the writer's flag calls it, to spare the writer a membarrier.
func (c *Counts) Yield() {
	if !fence.Needed() {
		return
	}
	// Goroutines that ran on this P before were fenced by being descheduled.
	p := prim.Pin()
	for t := c.table.Load(); t != nil; t = t.older.Get() { // Lease.Quick counts in the oldest
		if s := slotOf(t.slots.Get(), p); s != nil && s.light.Load() != 0 {
			s.light.Store(0)
		}
	}
	prim.Unpin()
}

// Fence is the writer's half of C1. It gives readers up to patience to Yield.
// Calls must not overlap.
func (c *Counts) Fence(patience time.Duration) {
	if !fence.Needed() {
		return
	}
	c.Yield()
	spin := wait.Spin(patience)
	forced := false
	for s := range c.slots {
		for s.light.Load() != 0 {
			if forced || !spin.Next() {
				forced = true
				s.light.Store(0)
				break
			}
		}
	}
	switch eager := c.eager.Load(); {
	case forced:
		c.eager.Store(0)
		fence.Others()
	case patience > 0 && eager < maxEager:
		c.eager.Store(eager + 1)
	}
}
