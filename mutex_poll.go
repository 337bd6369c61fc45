package schedsync

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// How a mutex is polled. Nothing in this file affects correctness.
const (
	// pollGap leaves the holder its cache line for most of a short section.
	pollGap = 120 * time.Nanosecond
	// The gap doubles up to maxPollGap, or a crowd would keep the line from it.
	maxPollGap = 4 * pollGap

	// A lock is hot if its holder comes back sooner than the lock and its data
	// could move to another core. It then does best where it is, and is polled
	// only every hotGap.
	hotGap   = 5 * time.Microsecond
	hotPolls = 8

	// A probe counts unlocks for probeTime, and times one cache line's move,
	// which it believes within bounds.
	probeTime = time.Microsecond
	minMove   = 60 * time.Nanosecond
	maxMove   = 400 * time.Nanosecond

	// One in this many waits probes a lock that is hot, or that is not.
	probeHot  = 4
	probeCold = 64
)

// pollOnArrival polls for a waiter that has not slept. It may make it the heir.
func (c *claim) pollOnArrival() bool {
	f := c.m.flags.Load()
	switch {
	case f&(parked|heir) == 0:
		if (f&hot != 0 || prim.OneIn(probeCold)) && c.m.flags.CompareAndSwap(f, f|heir) {
			c.isHeir = true
			return c.pollAsHeir()
		}
	case f&(hot|overdue|granted) != 0:
		return false // it is somebody else's turn
	case !prim.Alone():
		return c.try() // the heir may be waiting for this very processor
	}
	return c.poll()
}

// poll polls for as long as the scheduler can spare the processor.
func (c *claim) poll() bool {
	for s, gap := wait.Spin(wait.Budget()), pollGap; s.After(gap); gap = min(2*gap, maxPollGap) {
		if c.try() {
			return true
		}
	}
	return false
}

// pollAsHeir polls in the way that suits the lock's traffic, and now and then
// measures which that is. If it fails, the caller is still the heir.
func (c *claim) pollAsHeir() bool {
	f := c.m.flags.Load()
	isHot := f&hot != 0
	switch {
	case c.late || f&granted != 0:
		return c.try() || c.poll()
	case !isHot && c.slept && !prim.OneIn(probeCold):
		return c.try() || c.poll()
	case preempt.Current().Processors() == 1:
		return c.try()
	case !isHot:
		isHot = c.m.probe() && c.m.probe() //nolint:staticcheck // one slow cache miss must not mislead
	case c.slept || prim.OneIn(probeHot):
		isHot = c.m.probe()
	}
	if !isHot {
		return c.try() || c.poll()
	}
	for i := range hotPolls {
		wait.Delay(hotGap)
		if c.try() {
			return true
		}
		if i > 0 && !c.m.probe() {
			break
		}
	}
	return false
}

// probe finds out, records and returns whether the lock is hot. Only the heir
// calls it.
func (m *mutex) probe() bool {
	before := m.flags.Update(0, slow)
	wait.Delay(probeTime)
	start := prim.Now()
	after := m.flags.Update(0, 0)
	move := min(max(time.Duration(prim.Now()-start), minMove), maxMove)
	unlocks := (after&^(tick-1) - before&^(tick-1)) >> tickShift
	for {
		f := m.flags.Load()
		next := f
		if f&slow != 0 { // or else the count stopped early
			next &^= hot
			if time.Duration(unlocks)*move > probeTime {
				next |= hot
			}
		}
		if f&armed == 0 {
			next &^= slow
		}
		if m.flags.CompareAndSwap(f, next) {
			return next&hot != 0
		}
	}
}
