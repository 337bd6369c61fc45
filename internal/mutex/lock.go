package mutex

import (
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// Both kinds of sleeper keep one order. The queue's Position counts the sleepers
// that have left sema, and a waiter's Position is the count at which none is
// ahead of it any more.
//
// M3: while queued is set, the front of sema changes only under the queue's lock.

// A waiter is one goroutine's attempt to lock a Mutex that it found held.
type waiter struct {
	m      *Mutex
	writer bool   // of a RWMutex, whose holders never skip their fence
	role   uint32 // woken or spinning, if that bit of state is this waiter's

	// For tuning.go.
	since   int64  // when it began to wait
	ahead   uint32 // the sleepers that it found
	wakeUps uint32
	late    bool // it has woken to find itself overdue
}

// lockSlow waits for m, and fails only if the limit expires.
func (m *Mutex) lockSlow(limit *prim.Limit, writer bool) bool {
	w := waiter{m: m, writer: writer}
	limit = prim.PlainLimit(limit)
	for !w.try() && !w.spin() {
		if limit.Expired() {
			return w.giveUp() || w.lastTry()
		}
		if w.late {
			m.askForHandOff()
		}
		if limit == nil && w.join() {
			m.sema.Acquire(w.role == woken)
		} else if !w.sleepQueued(limit) {
			return w.lastTry()
		}
		w.role = woken
		if m.state.Load() == woken && w.try() {
			break // with nobody behind, it need not read the clock
		}
		w.late = w.late || w.overdue()
	}
	return true
}

// lastTry is for a waiter that has given up and has no role left (M4).
func (w *waiter) lastTry() bool { return !w.writer && w.m.TryLock() }

// try is one attempt, which for the designated waker includes accepting a grant.
func (w *waiter) try() bool {
	m := w.m
	if w.isGranted(m.state.Load()) {
		m.held.Store(w.holding(m.clear(woken | granted)))
		return true
	}
	return m.held.Load() == free && w.take(free)
}

// take takes the lock if held is still as it was seen: free or reserved.
func (w *waiter) take(seen uint32) bool {
	if !w.m.held.CompareAndSwap(seen, w.holding(w.m.state.Load())) {
		return false
	}
	if w.role != 0 {
		w.m.clear(w.role)
	}
	return true
}

// request asks the holder to keep the lock for a waiter, and polls while s lasts.
// A holder that locks again at once leaves no gap that polling alone could find.
func (w *waiter) request(s *wait.Spinner) bool {
	for asked, more := false, true; ; more = more && s.Next() {
		switch held := w.m.held.Load(); {
		case held == free, held == reserved && (asked || !more):
			if w.take(held) {
				return true
			}
		case held == handOff:
			return w.try()
		case more && held == locked:
			if w.m.held.CompareAndSwap(locked, requested) {
				asked = true
			}
		case more: // it is another's request, or w's own
		case held == requested && asked:
			if w.m.held.CompareAndSwap(requested, locked) {
				return false
			}
		default:
			return false
		}
	}
}

// askForHandOff makes the next Unlock wake the first sleeper with the lock.
func (m *Mutex) askForHandOff() {
	for held := m.held.Load(); held != free && held != reserved && held != handOff; held = m.held.Load() {
		if m.held.CompareAndSwap(held, handOff) {
			return
		}
	}
}

func (w *waiter) isGranted(s uint32) bool { return w.role == woken && s&granted != 0 }

// becomeSpinner spares the holder a wake-up while w spins, if one is due.
func (w *waiter) becomeSpinner() {
	s := w.m.state.Load()
	if w.role != 0 || !needsWake(s) || s&due != 0 {
		return
	}
	if w.m.change(s, s|spinning) {
		w.role = spinning
	}
}

// makeWakeUpDue keeps waiters from becoming spinners until a sleeper has been woken (M5).
func (m *Mutex) makeWakeUpDue() {
	for s := m.state.Load(); awaitsWake(s) && s&due == 0; s = m.state.Load() {
		m.change(s, s|due)
	}
}

// join counts w among the sleepers of sema. It fails if sleepQueued must take
// over: w has been granted the lock, or the count is full.
func (w *waiter) join() bool {
	for {
		s := w.m.state.Load()
		if w.isGranted(s) || s&sleepers == sleepers {
			return false
		}
		next := s&^w.role + oneSleeper
		if w.count(s, next) {
			w.recheck(s, next)
			return true
		}
	}
}

// count is the step of join that changes state, and fails if that is not s.
func (w *waiter) count(s, next uint32) bool {
	if w.role != woken {
		w.ahead = s >> sleeperShift
	}
	if w.role != woken || s&queued == 0 {
		return w.m.change(s, next)
	}
	q := wait.Lock(&w.m.state) // M3: w goes back to the front
	defer q.Unlock()
	if !w.m.change(s, next) {
		return false
	}
	q.Position.Set(q.Position.Get() - 1)
	return true
}

// sleepQueued sleeps in the queue, unless w has been granted the lock. If it
// succeeds, w is the designated waker.
func (w *waiter) sleepQueued(limit *prim.Limit) bool {
	m, hurry := w.m, hurryFor(limit)
	place, s := w.enqueue(hurry)
	if place == nil {
		return true
	}
	if hurry != 0 {
		m.askForHandOff()
	}
	w.recheck(s, s&^w.role|queued)
	outcome := place.Sleep(wait.Mode{Limit: limit}, wait.GuardOf(&m.state), m.leftQueue)
	if hurry != 0 {
		m.clear(hurried)
		w.late = true
	}
	return outcome != wait.GaveUp
}

// enqueue returns w's place, or nil if w has been granted the lock, and the old state.
func (w *waiter) enqueue(hurry uint32) (place *wait.Waiter, s uint32) {
	q := wait.Lock(&w.m.state)
	defer q.Unlock()
	for {
		s = w.m.state.Load()
		if w.isGranted(s) {
			return nil, s
		}
		if w.m.change(s, s&^w.role|queued|hurry) {
			break
		}
	}
	if w.role == woken {
		place = q.JoinBefore(q.Front())
		place.Position.Set(q.Position.Get())
	} else {
		w.ahead = s>>sleeperShift + uint32(q.Len())
		place = q.Join()
		place.Position.Set(q.Position.Get() + int64(s>>sleeperShift))
	}
	return place, s
}

func (m *Mutex) leftQueue(rest *wait.List) (none wait.Batch) {
	if rest.Len() == 0 {
		m.clear(queued)
	}
	return none
}

// giveUp passes w's role on, unless w has been granted the lock.
func (w *waiter) giveUp() (acquired bool) {
	for w.role != 0 {
		s := w.m.state.Load()
		if w.isGranted(s) {
			return w.try()
		}
		if w.m.change(s, s&^w.role) {
			w.recheck(s, s&^w.role)
			break
		}
	}
	return false
}

// recheck is the waiter's half of M1, after it changed state from old to next.
func (w *waiter) recheck(old, next uint32) {
	if needsWake(old) || !needsWake(next) {
		return
	}
	m := w.m
	if !w.writer && fence.Needed() && !m.holderAnswers() {
		fence.Others()
	}
	if m.held.Load() == free { // or else its holder will see to it
		m.wake()
	}
}

// holderAnswers waits a moment for a sign that makes a fence needless: the lock
// is free, so later holders see state; or somebody is awake, and has M1 to uphold.
func (m *Mutex) holderAnswers() bool {
	for s := wait.SpinEvery(answerGap, answerWithin); ; {
		if m.held.Load() == free || !needsWake(m.state.Load()) {
			return true
		}
		if !s.Next() {
			return false
		}
	}
}
