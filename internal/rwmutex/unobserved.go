package rwmutex

import "github.com/schedsync-go/schedsync/internal/prim"

// An Unobserved is a RWMutex that neither the race detector nor the deadlock finder
// sees, for a caller that tells them itself what the lock stands for.
type Unobserved struct{ core protocol }

// LockUntil locks rw for writing, and fails only if the limit expires.
func (rw *Unobserved) LockUntil(limit *prim.Limit) bool { return rw.core.lock(limit) }

// TryLock locks rw for writing if it is free.
func (rw *Unobserved) TryLock() bool { return rw.core.tryLock() }

// Unlock undoes the write lock.
func (rw *Unobserved) Unlock() { rw.core.unlock(0) }

// RLockUntil locks rw for reading, and fails only if the limit expires.
func (rw *Unobserved) RLockUntil(limit *prim.Limit) bool { return rw.core.enterUntil(limit) }

// TryRLock locks rw for reading unless a writer holds it or waits for it.
func (rw *Unobserved) TryRLock() bool { return rw.core.tryRLock() }

// AdmitReaders takes n read locks at once. Nobody else may be using rw.
func (rw *Unobserved) AdmitReaders(n uint32) { rw.core.state.Add(uint64(n) * oneReader) }

// RUnlock undoes one read lock.
func (rw *Unobserved) RUnlock() { rw.core.leave((*protocol).rUnlock) }
