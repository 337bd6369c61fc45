// Package rw provides a reader-writer lock that favours neither readers nor
// writers. If the order of waiters does not matter, the RWMutex of package
// schedsync is smaller and faster.
//
// It is the scheduler-conscious fair lock of Kontothanassis, Wisniewski and Scott,
// "Scheduler-Conscious Synchronization" (ACM TOCS, 1997).
package rw

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mutex is a reader-writer lock in which readers and writers wait in one
// queue. They enter in its order, and adjacent readers enter together. The zero
// value is unlocked. A Mutex must not be copied after first use. Any goroutine
// may unlock it, and it has the memory model of [sync.RWMutex]. As there, a
// goroutine must not read-lock a Mutex that it has read-locked already.
//
// When the lock changes hands, it skips waiters that sleep. They are not woken,
// and keep their order among themselves, except that a reader that enters brings
// along the skipped readers just ahead of it. Each gets the lock after at most
// 256 skips, that is, hand-overs to others; readers that enter together may count
// as one. If the lock would fall free before that, the oldest is served: a reader
// enters, and a writer is woken to queue once more, after which no later arrival
// passes it.
//
// Once another goroutine can have taken a lock, that goroutine may unlock it,
// zero it and use it anew, even if the earlier unlock has not returned. That
// call may still read the lock, so do not unmap its memory right away.
type Mutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	core core
}

// Lock locks m for writing.
func (m *Mutex) Lock() {
	m.observed.Requesting(annotate.Write)
	m.core.lock(m.Parking)
	m.observed.Acquired(annotate.Write)
}

// TryLock locks m for writing if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool { return m.observed.Tried(annotate.Write, m.core.tryLock()) }

// Unlock undoes the write lock. It panics if m is not locked for writing.
func (m *Mutex) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	m.core.unlock()
}

// RLock locks m for reading.
func (m *Mutex) RLock() {
	m.observed.Requesting(annotate.Shared)
	m.core.rLock(m.Parking)
	m.observed.Acquired(annotate.Shared)
}

// TryRLock locks m for reading if that takes no waiting, and reports whether it
// did. It can fail while the lock changes hands, even between readers.
func (m *Mutex) TryRLock() bool { return m.observed.Tried(annotate.Shared, m.core.tryRLock()) }

// RUnlock undoes one read lock. It panics if m is not locked for reading.
func (m *Mutex) RUnlock() {
	m.observed.Releasing(annotate.Shared)
	m.core.leave()
}

// RLocker returns a [sync.Locker] whose Lock and Unlock are m's RLock and RUnlock.
func (m *Mutex) RLocker() sync.Locker { return (*readLocker)(m) }

type readLocker Mutex

func (r *readLocker) Lock()   { (*Mutex)(r).RLock() }
func (r *readLocker) Unlock() { (*Mutex)(r).RUnlock() }
