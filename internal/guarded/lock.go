package guarded

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rwmutex"
)

// A lock is a RWMutex that costs its writers only a Mutex until the first reader comes.
//
//	shared  writers hold  next
//	0       mu            1 (the first reader, while it holds mu)
//	1       rw            -
//
// So shared does not change during a write, and tells unlock what to undo. Where
// anything observes, rw serves from the start, so that it sees one lock.
type lock struct {
	rw     rwmutex.RWMutex
	mu     mutex.Mutex
	shared prim.Word
}

func (l *lock) isShared() bool { return annotate.Enabled || l.shared.Load() != 0 }

// keep follows locking mu. It unlocks that, and fails, if a reader has come first.
func (l *lock) keep() bool {
	if l.shared.Load() == 0 {
		return true
	}
	l.unlockMu()
	return false
}

func (l *lock) lockContext(ctx context.Context) error {
	if !l.isShared() {
		if ctx.Err() != nil || !l.mu.LockUntil(prim.Until(ctx)) {
			return ctx.Err()
		}
		if l.keep() {
			return nil
		}
	}
	return l.rw.LockContext(ctx)
}

func (l *lock) unlock() {
	if l.isShared() {
		l.rw.Unlock()
	} else {
		l.unlockMu()
	}
}

func (l *lock) unlockMu() { l.mu.Release((*mutex.Mutex).UnlockSlow, (*mutex.Mutex).UnlockLate) }

func (l *lock) rLock() {
	if !l.isShared() {
		l.mu.Lock()
		l.shared.Store(1)
		l.unlockMu()
	}
	l.rw.RLock()
}

func (l *lock) rUnlock() { l.rw.RUnlock() }
