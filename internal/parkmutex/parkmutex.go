// Package parkmutex is the algorithm of the root package's ParkMutex: the lock
// that Solaris builds from park and unpark.
package parkmutex

import (
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mutex is a flag and a queue under a spinning guard.
type Mutex struct {
	guard  spinLock
	locked prim.Cell[bool] // stays set across a hand-over
	// A waiter owns the lock from the moment that Unlock takes it out of queue,
	// whatever ended its sleep. An Unlock before that sleep leaves a permit.
	queue wait.List
}

// TryLock locks m if it is free.
func (m *Mutex) TryLock() bool {
	m.guard.Lock()
	wasFree := !m.locked.Get()
	m.locked.Set(true)
	m.guard.Unlock()
	return wasFree
}

// LockUntil locks m, and fails only if the limit expires.
func (m *Mutex) LockUntil(limit *prim.Limit, parking preempt.Parking) bool {
	m.guard.Lock()
	if m.locked.Get() {
		return m.await(limit, parking)
	}
	m.locked.Set(true)
	m.guard.Unlock()
	return true
}

// Unlock hands m to the first waiter, or else frees it.
func (m *Mutex) Unlock() {
	m.guard.Lock()
	wasLocked, next := m.locked.Get(), m.queue.PickFront()
	m.locked.Set(next != nil)
	m.guard.Unlock()
	qlock.MustHold(wasLocked, "ParkMutex")
	if next != nil {
		qlock.YieldIf(next.Wake())
	}
}

// await queues, drops the guard, and waits to be handed the lock.
func (m *Mutex) await(limit *prim.Limit, parking preempt.Parking) (granted bool) {
	w := m.queue.Join()
	isFirst := m.queue.Len() == 1
	m.guard.Unlock()

	mode := wait.Mode{Limit: limit, Durable: true, Parking: parking}
	if isFirst {
		mode.Spin = qlock.Budget()
	}
	return w.Sleep(mode, &m.guard, nil) != wait.GaveUp
}

// A spinLock is the guard of the published algorithm.
type spinLock struct{ held prim.Word }

func (l *spinLock) Lock() {
	for s := (wait.Backoff{}); l.held.Swap(1) != 0; {
		for s.Next(); l.held.Load() != 0; {
			s.Next()
		}
	}
}

func (l *spinLock) Unlock() { l.held.Store(0) }
