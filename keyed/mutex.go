package keyed

import "context"

// A Mutex is a mutual exclusion lock for each key. In the zero value all keys are
// unlocked. A Mutex must not be copied after first use. Keys have no owner: any
// goroutine may unlock one.
//
// Each Unlock of a key synchronizes before any later successful lock of that key.
// If an attempt fails, the holder sees, once it has unlocked, the atomic writes from
// before that attempt.
//
// A running goroutine may take a key ahead of sleeping ones, but none starves.
type Mutex[K comparable] struct {
	keys locks[K]
}

// Lock locks k, waiting for as long as it takes.
func (m *Mutex[K]) Lock(k K) { m.keys.acquire(k, request{mode: exclusive}) }

// TryLock locks k if it is free, and reports whether it did.
func (m *Mutex[K]) TryLock(k K) bool { return m.keys.acquire(k, request{mode: exclusive, try: true}) }

// LockContext locks k and returns nil, or returns ctx's error once ctx is done.
// If ctx is done already, it does not lock k.
func (m *Mutex[K]) LockContext(ctx context.Context, k K) error {
	return m.keys.acquireContext(ctx, k, exclusive)
}

// Unlock unlocks k. If k is not locked, it panics and changes nothing.
func (m *Mutex[K]) Unlock(k K) { m.keys.release(k, exclusive) }
