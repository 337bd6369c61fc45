package mcs

import (
	"github.com/schedsync-go/schedsync/internal/observe"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/preempt"
)

// A SmartMutex is the scheduler-conscious queue lock. Each waiter shows in a
// [preempt.Context] whether it is running. Unlock claims the first that is,
// which keeps it from going to sleep, and skips those before it.
//
// A skipped waiter stays asleep, and keeps its order among the skipped. It gets
// the lock after at most 256 skips. If the lock falls free before that, it is
// woken to queue once more. No later arrival passes it then, though other
// skipped waiters do if their 256 skips are up.
type SmartMutex struct {
	observed observe.Lock
	// Parking chooses what sleeps. Set it before first use.
	Parking preempt.Parking

	queue qlock.Skipping
}

// Lock locks m.
func (m *SmartMutex) Lock() {
	m.observed.Requesting(observe.Exclusive)
	m.queue.Lock(&qlock.Smart, m.Parking)
	m.observed.Acquired(observe.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *SmartMutex) TryLock() bool {
	return m.observed.Tried(observe.Exclusive, m.queue.TryLock())
}

// Unlock unlocks m. It panics if m is not locked.
func (m *SmartMutex) Unlock() {
	m.observed.Releasing(observe.Exclusive)
	m.queue.Unlock(&qlock.Smart, "mcs.SmartMutex")
}
