// Package mutex is the algorithm of the root package's Mutex. It is unseen by the
// race detector, and also serves the writers of a RWMutex.
//
// The protocol is in mutex.go, lock.go and unlock.go. How long to spin, and when
// to ask for a hand-off, is in tuning.go.
package mutex

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Mutex is plain data, and all zero when nobody holds it or waits for it.
//
// Exclusion rests on held alone. It is taken by CAS, and given up by the holder's
// store, or passed on by not giving it up.
//
//	held       meaning
//	free       unlocked
//	locked     Unlock frees it
//	yielding   Unlock frees it, and yields to the sleeper that it wakes
//	handOff    Unlock should pass it to the first sleeper
//	requested  Unlock should reserve it
//	reserved   unlocked, but only for waiters
//
// Waiters set handOff and requested by CAS. A holder that is just storing free may
// overlook either, which costs time. A waiter that has set requested stays until
// held is neither that nor reserved, so a reserved lock is always taken.
//
// Plain waiters sleep on sema. Those that can give up sleep in the wait.Queue of
// state. One sleeper at a time is woken, and is the designated waker until it
// has the lock or sleeps again: while there is one, Unlock wakes nobody.
//
//	state bits  meaning                                    if wrongly set
//	attention   needsWake holds                            costs time
//	woken       there is a designated waker                a lost wake-up
//	granted     the lock is being kept for it              two holders
//	spinning    a waiter that has not slept stands in too  a lost wake-up
//	queued      the queue is not empty (under its lock)    a bug
//	hurried     a sleeper's limit is near                  costs time
//	due         no waiter may become a spinner             costs time
//	the rest    sleepers on sema, less the one woken       a bug
//
// M1: whoever makes needsWake true then looks at held, and whoever frees held then
// looks at state. One of them sees the other (F1 in package fence), and wakes a
// sleeper. A holder that makes it true is its own witness.
//
// M2: once held is free, the lock may be zeroed and used anew. So from then on
// Unlock writes only by a CAS of a state that shows a waiter, and does what would
// be right for anybody to do: wake a sleeper.
//
// M4: a try or a wait fails only on a look at held that follows fence.Others. So the
// holder that it saw finds, once it has unlocked, the atomic writes from before (F1).
// Without that, the holder's next load could pass its unlocking store.
//
// M5: however many cores compete, the first sleeper is woken, and so can find itself
// overdue. An Unlock that sees attention wakes it even if the lock is reserved, or taken
// again. Only a spinner hides attention, and due, which stays until a wake-up, stops those.
type Mutex struct {
	held  prim.Word
	state prim.Word
	sema  wait.Semaphore
}

const (
	free = iota
	locked
	yielding
	handOff
	requested
	reserved
)

const (
	attention = prim.SelfFence << iota // the same bit, so that one test covers both
	woken
	granted
	spinning
	queued
	hurried
	due

	sleeperShift = iota
	oneSleeper   = 1 << sleeperShift
	sleepers     = 1<<32 - oneSleeper
)

// needsWake reports whether there are sleepers, and nobody awake on their behalf.
func needsWake(s uint32) bool { return awaitsWake(s) && s&spinning == 0 }

// awaitsWake reports whether there are sleepers, and none has been woken.
func awaitsWake(s uint32) bool { return s&(sleepers|queued) != 0 && s&woken == 0 }

// change is the one way to write state: a CAS that keeps attention and due up to date.
func (m *Mutex) change(old, next uint32) bool {
	next &^= attention
	if needsWake(next) {
		next |= attention
	} else if !awaitsWake(next) {
		next &^= due
	}
	return m.state.CompareAndSwap(old, next)
}

// clear clears bits of state, and returns its old value.
func (m *Mutex) clear(bits uint32) uint32 {
	for {
		if s := m.state.Load(); m.change(s, s&^bits) {
			return s
		}
	}
}

// Lock locks m.
func (m *Mutex) Lock() {
	if !m.held.CompareAndSwap(free, locked) {
		m.lockSlow(nil, false)
	}
}

// TryLock locks m if it is free.
func (m *Mutex) TryLock() bool { return m.Try((*Mutex).TrySlow) }

// Try is TryLock. Its argument must be TrySlow, as for Release. It looks at the fence mode
// before held (M4).
func (m *Mutex) Try(slow func(*Mutex) bool) bool {
	return (fence.Needed() || m.held.Load() == free) && slow(m)
}

// TrySlow is Try for a lock that seems free, or whose holder may not fence its unlock.
//
// The system call that it may make switches plain stores to fencing themselves. So a loop
// of tries makes no other until the holders' unlocks have paid for it.
func (m *Mutex) TrySlow() bool {
	if m.TryLockAsWriter() {
		return true
	}
	fence.Others()
	return m.TryLockAsWriter()
}

// TryLockAsWriter is TryLock for a lock whose holders never skip their fence.
func (m *Mutex) TryLockAsWriter() bool {
	return m.held.Load() == free && m.held.CompareAndSwap(free, locked)
}

// LockUntil locks m, and fails only if the limit expires.
func (m *Mutex) LockUntil(limit *prim.Limit) bool {
	return m.held.CompareAndSwap(free, locked) || m.lockSlow(limit, false)
}

// LockAsWriter is LockUntil for the writers of a RWMutex. They must unlock by
// BeginUnlock or BeginPlainUnlock.
func (m *Mutex) LockAsWriter(limit *prim.Limit) bool {
	return m.held.CompareAndSwap(free, locked) || m.lockSlow(limit, true)
}

// Release unlocks m. Its arguments must be UnlockSlow and UnlockLate. They are
// parameters because the compiler counts calls of parameters as cheap, which lets
// the caller inline.
//
// A plain store cannot pass the critical section: the processor keeps it last,
// and the compiler orders it with all memory operations before it and with the
// atomic loads after it.
func (m *Mutex) Release(instead, late func(*Mutex)) {
	if m.held.Load() != locked {
		instead(m)
	} else {
		m.held.StoreRelease(free)
		if (prim.FenceMode.Load()|m.state.Load())&attention != 0 {
			late(m)
		}
	}
}

// IsHeld reports whether m has a holder, or has been handed to one.
func (m *Mutex) IsHeld() bool {
	held := m.held.Load()
	return held != free && held != reserved
}

// Written tells the race detector that the holder writes to m.
func (m *Mutex) Written() { annotate.Written(&m.held.Plain) }

// SpareKey returns an address in m whose wait.Queue m does not use.
func (m *Mutex) SpareKey() *prim.Word { return &m.held }

// Sleepers returns how many waiters have taken their places, for tests.
func (m *Mutex) Sleepers() int {
	q := wait.Lock(&m.state)
	defer q.Unlock()
	return q.Len() + int(m.state.Load()>>sleeperShift)
}

// fatalUnlock ends the program as sync does, beyond the reach of recover.
func fatalUnlock() { new(sync.Mutex).Unlock() }
