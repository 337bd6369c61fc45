package schedsync

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/observe"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A RWMutex is a reader/writer lock: any number of readers may hold it, or one
// writer. The zero value is unlocked. A RWMutex must not be copied after first
// use. It has no owner: any goroutine may unlock it.
//
// As in [sync.RWMutex], a waiting writer holds back new readers, and the
// readers who waited go before the next writer. So a goroutine must not
// read-lock a RWMutex that it has read-locked already. A reader counts as
// waiting once it has polled, which takes about 60 µs at most. But while the
// lock is held up by goroutines that are waiting to be scheduled, RLock first
// yields to its processor's run queue, up to 8 times. Writers take turns as on a
// [Mutex], and each waits only for the readers that are inside or waiting when
// its turn comes.
//
// The n'th call to Unlock synchronizes before any later lock, and a call to
// RUnlock synchronizes before the next write lock. Readers do not order each
// other.
//
// Once readers contend, they count themselves on their own P and no longer
// slow each other down. That allocates 128 bytes for each P, once. The counts
// go out of use while writes are frequent.
type RWMutex struct {
	observed observe.Lock
	core     rwMutex
}

// RLock locks rw for reading, waiting for as long as it takes.
func (rw *RWMutex) RLock() {
	if observe.Enabled {
		rw.rLockUntil(nil)
	} else {
		rw.core.enter((*rwMutex).rLock, (*rwMutex).rLockClashed)
	}
}

// TryRLock locks rw for reading unless a writer holds it or waits for it, and
// reports whether it did.
func (rw *RWMutex) TryRLock() bool {
	return rw.observed.Tried(observe.Shared, rw.core.tryRLock())
}

// RLockContext locks rw for reading and returns nil, or returns ctx's error
// once ctx is done. If ctx is done already, it does not lock rw.
func (rw *RWMutex) RLockContext(ctx context.Context) error {
	if ctx.Err() == nil && rw.rLockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// TryRLockFor waits for up to d to lock rw for reading, and reports whether it
// did. If d is not positive, it is TryRLock.
func (rw *RWMutex) TryRLockFor(d time.Duration) bool {
	return rw.TryRLock() || d > 0 && rw.rLockUntil(prim.After(d))
}

// RUnlock undoes one read lock. If rw is not locked for reading, it ends the
// program. While readers count themselves per P, that is delayed until a writer
// finds no reader inside; before then, a writer may enter beside one reader.
func (rw *RWMutex) RUnlock() {
	if observe.Enabled {
		rw.observed.Releasing(observe.Shared)
	}
	rw.core.leave((*rwMutex).leaveSpread, (*rwMutex).leftCentral)
}

// Lock locks rw for writing, waiting for as long as it takes.
func (rw *RWMutex) Lock() {
	if observe.Enabled {
		rw.lockUntil(nil)
	} else {
		rw.core.lock(nil)
	}
}

// TryLock locks rw for writing if it is free, and reports whether it did.
func (rw *RWMutex) TryLock() bool {
	return rw.observed.Tried(observe.Exclusive, rw.core.tryLock())
}

// LockContext locks rw for writing and returns nil, or returns ctx's error once
// ctx is done, letting in the readers that it held back. If ctx is done
// already, it does not lock rw.
func (rw *RWMutex) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && rw.lockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// TryLockFor waits for up to d to lock rw for writing, and reports whether it
// did. If d is not positive, it is TryLock.
func (rw *RWMutex) TryLockFor(d time.Duration) bool {
	return rw.TryLock() || d > 0 && rw.lockUntil(prim.After(d))
}

// Unlock undoes the write lock. If rw is not locked for writing, it ends the
// program.
func (rw *RWMutex) Unlock() {
	rw.observed.Releasing(observe.Exclusive)
	rw.core.unlock(0)
}

// Downgrade turns the write lock into a read lock, with no writer in between,
// and lets waiting readers in. Undo it with RUnlock. If rw is not locked for
// writing, it ends the program.
func (rw *RWMutex) Downgrade() {
	rw.observed.Releasing(observe.Exclusive)
	rw.core.unlock(1)
	rw.observed.Acquired(observe.Shared)
}

// RLocker returns a [Locker] whose Lock and Unlock are rw's RLock and RUnlock.
func (rw *RWMutex) RLocker() Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }

func (rw *RWMutex) rLockUntil(limit *prim.Limit) bool {
	rw.observed.RequestingUntil(observe.Shared, limit)
	return rw.observed.Tried(observe.Shared, rw.core.tryRLock() || rw.core.awaitWriter(limit))
}

func (rw *RWMutex) lockUntil(limit *prim.Limit) bool {
	rw.observed.RequestingUntil(observe.Exclusive, limit)
	return rw.observed.Tried(observe.Exclusive, rw.core.lock(limit))
}
