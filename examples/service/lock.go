package main

import (
	"context"
	"fmt"
	"sync"

	"github.com/schedsync-go/schedsync"
)

// A lockKind is a pair of locks that the service can run on.
type lockKind struct {
	name      string
	newLock   func() sync.Locker
	newRWLock func() (reader, writer guard)
}

var (
	syncLock      = lockKind{"sync", func() sync.Locker { return new(sync.Mutex) }, newSyncRWLock}
	schedsyncLock = lockKind{"schedsync", func() sync.Locker { return new(schedsync.Mutex) }, newSchedsyncRWLock}
)

func newSyncRWLock() (reader, writer guard) {
	rw := new(sync.RWMutex)
	return newGuard(rw.RLocker()), newGuard(rw)
}

func newSchedsyncRWLock() (reader, writer guard) {
	rw := new(schedsync.RWMutex)
	return newGuard(readSide{rw}), newGuard(rw)
}

// A readSide is what RLocker returns, with LockContext added.
type readSide struct{ rw *schedsync.RWMutex }

func (r readSide) Lock()                                 { r.rw.RLock() }
func (r readSide) Unlock()                               { r.rw.RUnlock() }
func (r readSide) LockContext(ctx context.Context) error { return r.rw.RLockContext(ctx) }

func lockNamed(name string) (lockKind, error) {
	for _, kind := range []lockKind{schedsyncLock, syncLock} {
		if kind.name == name {
			return kind, nil
		}
	}
	return lockKind{}, fmt.Errorf("want %s or %s", schedsyncLock.name, syncLock.name)
}

// A contextLocker is a lock whose waiters can give up, as schedsync.Mutex's can.
type contextLocker interface {
	LockContext(ctx context.Context) error
}

// A guard is any sync.Locker, taken under a context.
type guard struct {
	locker      sync.Locker
	cancellable contextLocker // the same lock, or nil if it has no LockContext
}

func newGuard(l sync.Locker) guard {
	cancellable, _ := l.(contextLocker)
	return guard{locker: l, cancellable: cancellable}
}

// lock returns nil with the lock held, or ctx's error without it. A lock
// without LockContext still turns away a context that is already done, but
// cannot end a wait that has begun.
func (g guard) lock(ctx context.Context) error {
	if g.cancellable != nil {
		return g.cancellable.LockContext(ctx)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	g.locker.Lock()
	return nil
}

func (g guard) unlock() { g.locker.Unlock() }
