package mutex

import (
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// An Ending is what is left of an unlock once the lock has been given up.
type Ending struct {
	// A sleeper that has been picked is woken last, so that it runs next. Until
	// then it cannot leave, so the lock is not reused.
	queued *wait.Waiter
	onSema bool

	granted bool // nobody can use the lock until its new holder runs
	yield   bool // held asked for that
}

// UnlockSlow is Release for a lock that is wanted by a waiter, or is not locked.
func (m *Mutex) UnlockSlow() { m.EndUnlock(m.passOn()) }

// UnlockLate follows a release that may need a fence, or has more to do.
func (m *Mutex) UnlockLate() {
	if prim.FenceMode.Load()&prim.SelfFence != 0 {
		prim.Fence()
	}
	if m.state.Load()&attention != 0 {
		m.wake()
	} else {
		fence.Paid(1) // beside a wake-up, a plain store would have saved nothing
	}
}

// UnlockFair hands m to the first sleeper, or else frees it.
func (m *Mutex) UnlockFair() { m.EndUnlock(m.grantOrFree()) }

// BeginUnlock frees m or passes it on. The caller must then make an atomic write,
// which serves as its fence, and call EndUnlock.
func (m *Mutex) BeginUnlock() Ending {
	if m.BeginPlainUnlock() {
		return Ending{}
	}
	return m.passOn()
}

// BeginPlainUnlock is BeginUnlock, with a zero Ending. It inlines, and does nothing but fail
// if a waiter has asked for more.
func (m *Mutex) BeginPlainUnlock() bool {
	if m.held.Load() != locked {
		return false
	}
	m.held.StoreRelease(free)
	return true
}

// EndPlainUnlock is EndUnlock after BeginPlainUnlock.
func (m *Mutex) EndPlainUnlock() {
	if m.state.Load()&attention != 0 {
		m.wake()
	}
}

// EndUnlock is the holder's half of M1. It is safe against reuse (M2).
func (m *Mutex) EndUnlock(e Ending) {
	m.deliver(e)
	if e.granted {
		prim.YieldLocal()
		return
	}
	woke := m.state.Load()&attention != 0 && m.wake()
	if e.yield && woke { // without a wake-up, no idle P would come for the caller
		prim.YieldLocal()
	}
}

// passOn does what held asks for, and leaves no plain store in flight.
func (m *Mutex) passOn() Ending {
	for {
		switch held := m.held.Load(); held {
		case requested:
			if m.held.CompareAndSwap(requested, reserved) {
				return Ending{}
			}
		case locked, yielding:
			if m.held.CompareAndSwap(held, free) {
				return Ending{yield: held == yielding}
			}
		default:
			return m.grantOrFree()
		}
	}
}

// grantOrFree keeps m for the designated waker or the first sleeper. If there is
// neither, it frees m.
func (m *Mutex) grantOrFree() Ending {
	for {
		s, held := m.state.Load(), m.held.Load()
		switch {
		case held == free || held == reserved || s&granted != 0:
			fatalUnlock()
		case s&(woken|sleepers|queued) == 0:
			m.held.Store(free)
			return Ending{}
		case held != handOff:
			m.held.Store(handOff) // so that a surplus Unlock comes here
		case s&woken != 0:
			if m.change(s, s|granted) {
				return Ending{granted: true}
			}
		default:
			if e, ok := m.pick(s, woken|granted); ok {
				e.granted = true
				return e
			}
		}
	}
}

// wake wakes a sleeper if the lock needs that, whether or not it is free (M5).
func (m *Mutex) wake() (woke bool) {
	for s := m.state.Load(); needsWake(s); s = m.state.Load() {
		if e, ok := m.pick(s, woken); ok {
			m.deliver(e)
			return true
		}
	}
	return false
}

func (m *Mutex) deliver(e Ending) {
	if e.onSema {
		m.sema.ReleaseToFirst()
	} else if e.queued != nil {
		e.queued.Wake()
	}
}

// pick takes the first sleeper off the books, and sets bits. It fails if the state
// is not s.
func (m *Mutex) pick(s, bits uint32) (e Ending, ok bool) {
	if s&queued == 0 {
		return Ending{onSema: true}, m.change(s, s-oneSleeper|bits)
	}
	q := wait.Lock(&m.state)
	defer q.Unlock()
	first := q.Front()
	e.onSema = s&sleepers != 0 && first != nil && first.Position.Get() > q.Position.Get()
	next := s | bits
	if e.onSema {
		next -= oneSleeper
	} else if q.Len() == 1 {
		next &^= queued
	}
	if !m.change(s, next) {
		return Ending{}, false
	}
	if e.onSema {
		q.Position.Set(q.Position.Get() + 1)
	} else {
		e.queued = q.PickFront()
	}
	q.Blame()
	return e, true
}
