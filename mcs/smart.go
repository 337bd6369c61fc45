package mcs

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/preempt"
)

// A SmartMutex is a lock that goes to the first waiter that is awake. Waiters say
// when they go to sleep (see [preempt.Context]), so Unlock skips them without
// waiting for an answer. A waiter gets the lock after at most 256 skips; the package
// documentation has the rules. The zero value is unlocked.
type SmartMutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	queue qlock.Skipping
}

// Lock locks m, waiting for as long as it takes.
func (m *SmartMutex) Lock() {
	m.observed.Requesting(annotate.Exclusive)
	m.queue.Lock(&qlock.Smart, m.Parking)
	m.observed.Acquired(annotate.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *SmartMutex) TryLock() bool {
	return m.observed.Tried(annotate.Exclusive, m.queue.TryLock())
}

// Unlock unlocks m. It panics if m is not locked.
func (m *SmartMutex) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	m.queue.Unlock(&qlock.Smart, "mcs.SmartMutex")
}
