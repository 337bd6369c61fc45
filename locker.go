package schedsync

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Mutex is a mutual exclusion lock. The zero value is unlocked. A Mutex must
// not be copied after first use. It has no owner: any goroutine may unlock it.
//
// As for [sync.Mutex], the n'th call to Unlock synchronizes before the m'th
// successful lock for any n < m. An attempt that fails orders no other memory, but the
// holder, once it has unlocked, sees the atomic writes made before that attempt.
//
// A running goroutine may take the lock ahead of sleeping ones, but none starves:
// one that has waited long is handed the lock. Sleepers wake in order, except that,
// as in sync, a goroutine that is falling asleep at the instant of a wake-up can
// take it, and the sleeper then goes to the back.
//
// A Mutex holds no pointers. One that nobody holds or waits for equals a new one,
// so tests can compare structs that contain it.
type Mutex struct {
	observed annotate.Lock
	core     mutex.Mutex
}

// Lock locks m, waiting for as long as it takes.
func (m *Mutex) Lock() {
	if annotate.Enabled {
		m.lockUntil(nil)
	} else {
		m.core.Lock()
	}
}

// TryLock locks m if it is free, and reports whether it did. If not, the holder sees, once
// it has unlocked, the atomic writes from before this call. So do timed tries and contexts.
func (m *Mutex) TryLock() bool {
	if annotate.Enabled {
		return m.observed.Tried(annotate.Exclusive, m.core.TryLock())
	}
	return m.core.Try((*mutex.Mutex).TrySlow) // spelled out, to inline
}

// LockContext locks m and returns nil, or returns ctx's error once ctx is done.
// If ctx is done already, it does not lock m.
func (m *Mutex) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && m.lockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// TryLockFor waits for up to d to lock m, and reports whether it did.
// If d is not positive, it is TryLock.
func (m *Mutex) TryLockFor(d time.Duration) bool {
	return m.TryLock() || d > 0 && m.lockUntil(prim.After(d))
}

// Unlock unlocks m. If m is not locked, it ends the program.
func (m *Mutex) Unlock() {
	if annotate.Enabled {
		m.releasing()
	}
	m.core.Release((*mutex.Mutex).UnlockSlow, (*mutex.Mutex).UnlockLate) // spelled out, to inline
}

// UnlockFair is like Unlock, but if goroutines have gone to sleep on m, it hands m
// to the one that has slept longest, so that no running goroutine can take it in
// between.
func (m *Mutex) UnlockFair() {
	m.releasing()
	m.core.UnlockFair()
}

// AssertHeld panics unless m is locked. As m has no owner, that may be by any goroutine.
// It synchronizes with nothing.
func (m *Mutex) AssertHeld() {
	if !m.core.IsHeld() {
		panic("schedsync: AssertHeld of unlocked Mutex")
	}
}

func (m *Mutex) lockUntil(limit *prim.Limit) bool {
	m.observed.RequestingUntil(annotate.Exclusive, limit)
	return m.observed.Tried(annotate.Exclusive, m.core.LockUntil(limit))
}

func (m *Mutex) releasing() {
	m.observed.Releasing(annotate.Exclusive)
	m.core.Written()
}
