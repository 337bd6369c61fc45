package wait

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// Go's mutex profile, and the metric of time spent on locks, count only sleeps on the
// runtime's semaphores. Nobody can leave one of those early. So a waiter for a lock that
// has a limit sleeps on one of its own, and an alarm rings for it.

func profiledKind() prim.SleepKind {
	if prim.Semaphores {
		return prim.OnSemaphore
	}
	return prim.OnMutex
}

// Ring makes an owner that is in parkProfiled look at its limit, and sleep again if that
// has not expired. It is harmless at any time.
func (p *Parker) Ring() {
	if p.state.CompareAndSwap(uint32(profiledKind()), idle) {
		p.sema.Release(profiledKind())
	}
}

// parkProfiled is Park for a mode with a limit, outside a synctest bubble.
func (p *Parker) parkProfiled(mode Mode, alarm *prim.Alarm) bool {
	if p.Take() {
		return true
	}
	defer alarm.Set(mode.Limit, p).Stop()
	kind := profiledKind()
	p.sema.Prepare(kind)
	for !p.Take() {
		if !p.state.CompareAndSwap(idle, uint32(kind)) {
			continue
		}
		if mode.Limit.Expired() { // the alarm may have rung while there was no sleeper
			if p.state.CompareAndSwap(uint32(kind), idle) {
				return false
			}
		}
		if mode.Reader && prim.Semaphores {
			p.sema.AcquireAsReader()
		} else {
			p.sema.Acquire(kind, nil)
		}
	}
	return true
}

// blameEach is some hundred times what it costs to ring for one sleeper, and ten times
// that for one that is bound to its thread.
const blameEach = 250 * time.Microsecond

// Blame is for an unlock that leaves sleepers in q. It charges their waits so far to the
// caller in the mutex profile, as the runtime does for those on one semaphore. Otherwise
// each would be charged to the unlock that ends it, however brief that hold was.
//
// That takes a wake-up for each, so only the unlock that ends a long enough stretch does it.
// The longer a hold, the likelier it is that one.
func (q *Queue) Blame() {
	if q.Len() == 0 || !prim.ProfilingMutexes() {
		return
	}
	if now := prim.Now(); time.Duration(now-q.blamed.Get()) > time.Duration(q.Len())*blameEach {
		q.blamed.Set(now)
		for w := q.Front(); w != nil; w = w.Next() {
			w.parker.Ring()
		}
	}
}
