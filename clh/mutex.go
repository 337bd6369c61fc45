package clh

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mutex is a lock that admits waiters first come, first served. A waiter spins
// (checks in a loop) briefly, and then sleeps. The zero value is unlocked.
type Mutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	// tail is nil if the lock is free. Unlike a node that says "free", nil cannot
	// come back by recycling while the lock is held, so TryLock has no ABA.
	tail prim.Pointer[node]
	head prim.Cell[*node] // the holder's node
	held qlock.Held
}

// A node is queued by one goroutine, but waited on and recycled by the next.
type node struct {
	released wait.Parker // its permit is sticky, and used up before recycling
	owner    qlock.SleepFlag
}

var nodes prim.Pool[node]

// Lock locks m, waiting for as long as it takes.
func (m *Mutex) Lock() {
	m.observed.Requesting(annotate.Exclusive)
	n := nodes.Get()
	if ahead := m.tail.Swap(n); ahead != nil {
		n.owner.Await(&ahead.released, wait.Mode{Spin: ahead.owner.SpinBehind(), Parking: m.Parking})
		nodes.Put(ahead)
	}
	m.head.Set(n)
	m.held.Set()
	m.observed.Acquired(annotate.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	if m.tail.Load() != nil {
		return false
	}
	n := nodes.Get()
	if !m.tail.CompareAndSwap(nil, n) {
		nodes.Put(n)
		return false
	}
	m.head.Set(n)
	m.held.Set()
	return m.observed.Tried(annotate.Exclusive, true)
}

// Unlock unlocks m. It panics if m is not locked.
func (m *Mutex) Unlock() {
	m.held.Clear("clh.Mutex")
	head := m.head.Get()
	m.observed.Releasing(annotate.Exclusive)
	if m.tail.CompareAndSwap(head, nil) {
		nodes.Put(head)
		return
	}
	qlock.YieldIf(head.released.Unpark())
}
