// Package rwmutex is the algorithm of the root package's RWMutex.
package rwmutex

import (
	"context"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A RWMutex is schedsync.RWMutex, which has the contract of each method. It adds
// to the protocol what the race detector and the deadlock finder must be told.
type RWMutex struct {
	observed annotate.Lock
	core     protocol
}

// RLock implements the method of that name.
func (rw *RWMutex) RLock() {
	if annotate.Enabled {
		rw.rLockUntil(nil)
	} else {
		rw.core.enter((*protocol).rLock)
	}
}

// TryRLock implements the method of that name.
func (rw *RWMutex) TryRLock() bool {
	return rw.observed.Tried(annotate.Shared, rw.core.tryRLock())
}

// RLockContext implements the method of that name.
func (rw *RWMutex) RLockContext(ctx context.Context) error {
	if ctx.Err() == nil && rw.rLockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// TryRLockFor implements the method of that name.
func (rw *RWMutex) TryRLockFor(d time.Duration) bool {
	return rw.TryRLock() || d > 0 && rw.rLockUntil(prim.After(d))
}

// RUnlock implements the method of that name.
func (rw *RWMutex) RUnlock() {
	if annotate.Enabled {
		rw.observed.Releasing(annotate.Shared)
	}
	rw.core.leave((*protocol).rUnlock)
}

// Lock implements the method of that name.
func (rw *RWMutex) Lock() {
	if annotate.Enabled {
		rw.lockUntil(nil)
	} else {
		rw.core.lock(nil)
	}
}

// TryLock implements the method of that name.
func (rw *RWMutex) TryLock() bool {
	return rw.observed.Tried(annotate.Write, rw.core.tryLock())
}

// LockContext implements the method of that name.
func (rw *RWMutex) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && rw.lockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// TryLockFor implements the method of that name.
func (rw *RWMutex) TryLockFor(d time.Duration) bool {
	return rw.TryLock() || d > 0 && rw.lockUntil(prim.After(d))
}

// Unlock implements the method of that name.
func (rw *RWMutex) Unlock() {
	rw.observed.Releasing(annotate.Exclusive)
	rw.core.unlock(0)
}

// Downgrade implements the method of that name.
func (rw *RWMutex) Downgrade() {
	rw.observed.Releasing(annotate.Exclusive)
	rw.core.unlock(1)
	rw.observed.Acquired(annotate.Shared)
}

// UpgradableRLock implements the method of that name.
func (rw *RWMutex) UpgradableRLock() { rw.lockUpgradableUntil(nil) }

// UpgradableRLockContext implements the method of that name.
func (rw *RWMutex) UpgradableRLockContext(ctx context.Context) error {
	if ctx.Err() == nil && rw.lockUpgradableUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// UpgradableRUnlock implements the method of that name.
func (rw *RWMutex) UpgradableRUnlock() {
	rw.core.mustBeUpgradable("UpgradableRUnlock")
	rw.observed.Releasing(annotate.Upgradable)
	rw.core.unlockUpgradable()
}

// Upgrade implements the method of that name.
func (rw *RWMutex) Upgrade() {
	rw.core.mustBeUpgradable("Upgrade")
	rw.upgradeUntil(nil)
}

// UpgradeContext implements the method of that name.
func (rw *RWMutex) UpgradeContext(ctx context.Context) error {
	rw.core.mustBeUpgradable("UpgradeContext")
	if ctx.Err() == nil && rw.upgradeUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// AssertHeld implements the method of that name.
func (rw *RWMutex) AssertHeld() {
	if !rw.core.isWriteHeld() {
		panic("schedsync: AssertHeld of RWMutex that is not locked for writing")
	}
}

// AssertRHeld implements the method of that name.
func (rw *RWMutex) AssertRHeld() {
	if !rw.core.isHeld() {
		panic("schedsync: AssertRHeld of unlocked RWMutex")
	}
}

// RLocker implements the method of that name.
func (rw *RWMutex) RLocker() sync.Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }

func (rw *RWMutex) rLockUntil(limit *prim.Limit) bool {
	rw.observed.RequestingUntil(annotate.Shared, limit)
	return rw.observed.Tried(annotate.Shared, rw.core.enterUntil(limit))
}

func (rw *RWMutex) lockUntil(limit *prim.Limit) bool {
	rw.observed.RequestingUntil(annotate.Write, limit)
	return rw.observed.Tried(annotate.Write, rw.core.lock(limit))
}

func (rw *RWMutex) lockUpgradableUntil(limit *prim.Limit) bool {
	rw.observed.RequestingUntil(annotate.Upgradable, limit)
	return rw.observed.Tried(annotate.Upgradable, rw.core.lockUpgradable(limit))
}

// upgradeUntil shows observers a new request for the lock, as it may wait for readers
// who want a lock that the caller has taken since.
func (rw *RWMutex) upgradeUntil(limit *prim.Limit) bool {
	rw.observed.Releasing(annotate.Upgradable)
	rw.observed.RequestingUntil(annotate.Write, limit)
	upgraded := rw.observed.Tried(annotate.Write, rw.core.upgrade(limit))
	if !upgraded {
		rw.observed.Acquired(annotate.Upgradable)
	}
	return upgraded
}
