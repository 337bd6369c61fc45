package mcs

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mutex is a lock that admits waiters first come, first served. The zero value
// is unlocked.
type Mutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	queue qlock.Queue
	head  prim.Cell[*qlock.Node] // the holder's node
	held  qlock.Held
}

// Lock locks m, waiting for as long as it takes.
func (m *Mutex) Lock() {
	m.observed.Requesting(annotate.Exclusive)
	n := qlock.NewNode()
	if ahead, spin := m.queue.Join(n, qlock.Budget); ahead != nil {
		n.Wait(spin, m.Parking)
	}
	m.head.Set(n)
	m.held.Set()
	m.observed.Acquired(annotate.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	n := m.queue.TryJoin()
	if n != nil {
		m.head.Set(n)
		m.held.Set()
	}
	return m.observed.Tried(annotate.Exclusive, n != nil)
}

// Unlock unlocks m. It panics if m is not locked.
func (m *Mutex) Unlock() {
	m.held.Clear("mcs.Mutex")
	head := m.head.Get()
	m.observed.Releasing(annotate.Exclusive)
	if m.queue.Vacate(head) {
		return
	}
	readied := head.AwaitNext().Wake()
	head.Free()
	qlock.YieldIf(readied)
}
