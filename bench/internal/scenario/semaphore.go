package scenario

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// Semaphore is a side whose locks are x/sync's semaphores, which is what a program that
// imports sync would use in order to cancel. It has no Cond.
var Semaphore = Side{
	Name: "semaphore",
	newMutex: func() lock {
		l := &semaphoreLock{semaphore.NewWeighted(1), 1}
		return lock{data: Sync.newMutex().data, mu: l, muContext: l}
	},
	newRWMutex: func() lock {
		const permits = 1 << 30
		l := &semaphoreLock{semaphore.NewWeighted(permits), permits}
		return lock{Sync.newRWMutex().data, l, l, l, l}
	},
}

// In a semaphoreLock a reader takes one permit, and a writer all.
type semaphoreLock struct {
	permits *semaphore.Weighted
	all     int64
}

func (l *semaphoreLock) Lock()    { mustSucceed(l.LockContext(context.Background())) }
func (l *semaphoreLock) RLock()   { mustSucceed(l.RLockContext(context.Background())) }
func (l *semaphoreLock) Unlock()  { l.permits.Release(l.all) }
func (l *semaphoreLock) RUnlock() { l.permits.Release(1) }

func (l *semaphoreLock) LockContext(ctx context.Context) error  { return l.permits.Acquire(ctx, l.all) }
func (l *semaphoreLock) RLockContext(ctx context.Context) error { return l.permits.Acquire(ctx, 1) }
