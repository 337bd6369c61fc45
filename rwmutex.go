package schedsync

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/rwmutex"
)

// A RWMutex is a reader/writer lock: any number of readers may hold it, or one
// writer. The zero value is unlocked. A RWMutex must not be copied after first
// use. It has no owner: any goroutine may unlock it.
//
// As in [sync.RWMutex], a waiting writer holds back new readers, and the readers
// who waited go before the next writer. So a goroutine must not read-lock a RWMutex
// that it has read-locked already. Also as in sync, a new reader may take the turn
// of one that has been woken but has yet to run, which then gets the next turn.
// Writers take turns as on a [Mutex].
//
// The n'th call to Unlock synchronizes before any later lock, and a call to
// RUnlock synchronizes before the next write lock. Readers do not order each
// other. If an attempt fails, a holder that was in its way sees, once it has unlocked, the
// atomic writes from before that attempt.
//
// When readers get in each other's way and writes are rare, the lock counts its
// readers separately on each of the GOMAXPROCS processors, so that they no longer
// slow each other down. These per-processor counts take 128 bytes each, outside the
// lock, and are freed when they go unused.
//
// A RWMutex holds no pointers. One that nobody holds or waits for equals a new one,
// unless it has per-processor counts.
type RWMutex struct {
	core rwmutex.RWMutex
}

// RLock locks rw for reading, waiting for as long as it takes.
func (rw *RWMutex) RLock() { rw.core.RLock() }

// TryRLock locks rw for reading unless a writer holds it or waits for it, and
// reports whether it did.
func (rw *RWMutex) TryRLock() bool { return rw.core.TryRLock() }

// RLockContext locks rw for reading and returns nil, or returns ctx's error
// once ctx is done. If ctx is done already, it does not lock rw.
func (rw *RWMutex) RLockContext(ctx context.Context) error { return rw.core.RLockContext(ctx) }

// TryRLockFor waits for up to d to lock rw for reading, and reports whether it
// did. If d is not positive, it is TryRLock.
func (rw *RWMutex) TryRLockFor(d time.Duration) bool { return rw.core.TryRLockFor(d) }

// RUnlock undoes one read lock. If rw is not locked for reading, it ends the
// program. With per-processor counts, that is delayed until a writer finds no
// reader inside; before then, a writer may enter beside one reader.
func (rw *RWMutex) RUnlock() { rw.core.RUnlock() }

// Lock locks rw for writing, waiting for as long as it takes.
func (rw *RWMutex) Lock() { rw.core.Lock() }

// TryLock locks rw for writing if it is free, and reports whether it did. A call
// that fails holds no reader back.
func (rw *RWMutex) TryLock() bool { return rw.core.TryLock() }

// LockContext locks rw for writing and returns nil, or returns ctx's error once
// ctx is done, letting in the readers that it held back. If ctx is done
// already, it does not lock rw.
func (rw *RWMutex) LockContext(ctx context.Context) error { return rw.core.LockContext(ctx) }

// TryLockFor waits for up to d to lock rw for writing, and reports whether it
// did. If d is not positive, it is TryLock.
func (rw *RWMutex) TryLockFor(d time.Duration) bool { return rw.core.TryLockFor(d) }

// Unlock undoes the write lock. If rw is not locked for writing, it ends the
// program.
func (rw *RWMutex) Unlock() { rw.core.Unlock() }

// Downgrade turns the write lock into a read lock, with no writer in between,
// and lets waiting readers in. Undo it with RUnlock. If rw is not locked for
// writing, it ends the program.
func (rw *RWMutex) Downgrade() { rw.core.Downgrade() }

// UpgradableRLock locks rw for reading, with the right to Upgrade. It shares rw with
// readers, but waits for writers and other upgradable readers, and takes turns with them
// as a writer does. A writer that waits for it holds back no readers meanwhile.
//
// UpgradableRUnlock synchronizes before any later lock that it excludes.
func (rw *RWMutex) UpgradableRLock() { rw.core.UpgradableRLock() }

// UpgradableRLockContext is like UpgradableRLock, but returns ctx's error once ctx is
// done. If ctx is done already, it does not lock rw.
func (rw *RWMutex) UpgradableRLockContext(ctx context.Context) error {
	return rw.core.UpgradableRLockContext(ctx)
}

// UpgradableRUnlock undoes an upgradable read lock that has not been upgraded. If there
// is none, it panics and changes nothing.
func (rw *RWMutex) UpgradableRUnlock() { rw.core.UpgradableRUnlock() }

// Upgrade turns the upgradable read lock into an ordinary write lock, which Unlock or
// Downgrade ends. It holds back new readers and waits for the others to leave, so the
// caller must hold no other read lock on rw. No writer gets in between. If there is no
// upgradable read lock, it panics and changes nothing.
func (rw *RWMutex) Upgrade() { rw.core.Upgrade() }

// UpgradeContext is like Upgrade, but returns ctx's error once ctx is done. The caller
// then still has the upgradable read lock, and the readers that it held back are let in.
// If ctx is done already, it does not upgrade.
func (rw *RWMutex) UpgradeContext(ctx context.Context) error { return rw.core.UpgradeContext(ctx) }

// AssertHeld panics unless rw is locked for writing, by any goroutine. A writer that is
// still waiting does not count. It synchronizes with nothing.
func (rw *RWMutex) AssertHeld() { rw.core.AssertHeld() }

// AssertRHeld panics unless rw is locked in any way, by any goroutine. It synchronizes
// with nothing.
func (rw *RWMutex) AssertRHeld() { rw.core.AssertRHeld() }

// RLocker returns a [Locker] whose Lock and Unlock are rw's RLock and RUnlock.
func (rw *RWMutex) RLocker() Locker { return rw.core.RLocker() }
