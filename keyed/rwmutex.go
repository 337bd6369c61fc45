package keyed

import "context"

// A RWMutex is a reader/writer lock for each key: any number of readers may hold a
// key, or one writer. In the zero value all keys are unlocked. A RWMutex must not be
// copied after first use. Keys have no owner: any goroutine may unlock one.
//
// As in [sync.RWMutex], a writer that waits for a key holds back new readers of that
// key, and the readers who waited go before the next writer. So a goroutine must not
// read-lock a key that it has read-locked already.
//
// Each Unlock of a key synchronizes before any later successful lock of that key,
// and each RUnlock before any later write lock of it. Readers do not order each
// other. If an attempt fails, the holder sees, once it has unlocked, the atomic writes
// from before that attempt.
type RWMutex[K comparable] struct {
	keys locks[K]
}

// Lock locks k for writing, waiting for as long as it takes.
func (rw *RWMutex[K]) Lock(k K) { rw.keys.acquire(k, request{mode: writing}) }

// TryLock locks k for writing if it is free, and reports whether it did. A call
// that fails holds no reader back.
func (rw *RWMutex[K]) TryLock(k K) bool { return rw.keys.acquire(k, request{mode: writing, try: true}) }

// LockContext locks k for writing and returns nil, or returns ctx's error once ctx
// is done, letting in the readers that it held back. If ctx is done already, it does
// not lock k.
func (rw *RWMutex[K]) LockContext(ctx context.Context, k K) error {
	return rw.keys.acquireContext(ctx, k, writing)
}

// Unlock undoes the write lock of k. If k is not locked for writing, it panics and
// changes nothing.
func (rw *RWMutex[K]) Unlock(k K) { rw.keys.release(k, writing) }

// RLock locks k for reading, waiting for as long as it takes.
func (rw *RWMutex[K]) RLock(k K) { rw.keys.acquire(k, request{mode: reading}) }

// TryRLock locks k for reading unless a writer holds it or waits for it, and reports
// whether it did.
func (rw *RWMutex[K]) TryRLock(k K) bool {
	return rw.keys.acquire(k, request{mode: reading, try: true})
}

// RLockContext locks k for reading and returns nil, or returns ctx's error once ctx
// is done. If ctx is done already, it does not lock k.
func (rw *RWMutex[K]) RLockContext(ctx context.Context, k K) error {
	return rw.keys.acquireContext(ctx, k, reading)
}

// RUnlock undoes one read lock of k. If k is not locked for reading, it panics and
// changes nothing.
func (rw *RWMutex[K]) RUnlock(k K) { rw.keys.release(k, reading) }
