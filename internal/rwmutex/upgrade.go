package rwmutex

import "github.com/schedsync-go/schedsync/internal/prim"

// An upgradable reader is a writer that has stopped halfway: it holds writers, but has
// not closed the lock. So it needs no count, and nobody can write before it does.

// lockUpgradable fails only if the limit expires.
func (rw *protocol) lockUpgradable(limit *prim.Limit) bool {
	if !rw.writers.LockAsWriter(limit) {
		return false
	}
	rw.awaitOpen()
	rw.state.Add(upgradable)
	return true
}

// mustBeUpgradable panics unless there is an upgradable reader that is not upgrading.
func (rw *protocol) mustBeUpgradable(method string) {
	if rw.state.Load()&(upgradable|writer) != upgradable {
		panic("schedsync: " + method + " of RWMutex that is not locked by UpgradableRLock")
	}
}

func (rw *protocol) unlockUpgradable() {
	if !rw.clear(upgradable) { // a racing call was first
		fatalRUnlock()
	}
	rw.freeWriters()
}

// upgrade fails only if the limit expires, and the caller is then as it was.
func (rw *protocol) upgrade(limit *prim.Limit) bool {
	if rw.state.CompareAndSwap(upgradable, writer|writing) {
		return true
	}
	rw.close()
	if rw.occupy() || rw.awaitReaders(limit) {
		rw.clear(upgradable)
		return true
	}
	rw.admit(0) // writers stays held, and so keeps the lock from being reused
	return false
}
