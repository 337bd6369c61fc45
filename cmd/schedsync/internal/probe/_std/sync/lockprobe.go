// This file has the locking methods of Mutex and RWMutex. Each tells the lock probe
// what it does, and leaves the work to the toolchain's own method, now named raw....

package sync

import (
	"internal/lockprobe"
	"internal/race"
	"internal/runtime/sys"
	"runtime"
	"unsafe"
)

// A method that acquires is not inlined, so that its caller's address identifies the call.

// Lock locks m.
//
//go:noinline
func (m *Mutex) Lock() {
	if lockprobe.Checking {
		runtime.LockProbeShake()
		if m.rawTryLock() {
			lockprobe.Took(unsafe.Pointer(m), lockprobe.Mutex)
			return
		}
		lockprobe.Attempt(unsafe.Pointer(m), lockprobe.Mutex)
		m.rawLock()
		lockprobe.Outcome(unsafe.Pointer(m), lockprobe.Mutex, true)
		return
	}
	if !m.rawTryLock() {
		lockprobe.Blocks(unsafe.Pointer(m))
		m.rawLock()
	}
	if key, done := runtime.LockProbeTake(unsafe.Pointer(m), sys.GetCallerPC()); !done {
		lockprobe.Acquired(unsafe.Pointer(m), key, false, false)
	}
}

// TryLock tries to lock m.
//
//go:noinline
func (m *Mutex) TryLock() bool {
	return m.rawTryLock() && probeTried(unsafe.Pointer(m), sys.GetCallerPC(), lockprobe.Mutex)
}

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	if lockprobe.Checking || !runtime.LockProbeDrop(unsafe.Pointer(m)) {
		hold := lockprobe.Releasing(unsafe.Pointer(m))
		m.rawUnlock()
		hold.Record()
		return
	}
	m.rawUnlock()
}

// Lock locks rw for writing.
//
//go:noinline
func (rw *RWMutex) Lock() {
	if lockprobe.Checking {
		_ = &rw.w // a nil rw must panic before it is on record
		lockprobe.Attempt(unsafe.Pointer(rw), lockprobe.Writer)
		rw.rawLock()
		lockprobe.Outcome(unsafe.Pointer(rw), lockprobe.Writer, true)
		return
	}
	rw.rawLock()
	if key, done := runtime.LockProbeTake(unsafe.Pointer(rw), sys.GetCallerPC()); !done {
		lockprobe.Acquired(unsafe.Pointer(rw), key, false, false)
	}
}

// TryLock tries to lock rw for writing.
//
//go:noinline
func (rw *RWMutex) TryLock() bool {
	return rw.rawTryLock() && probeTried(unsafe.Pointer(rw), sys.GetCallerPC(), lockprobe.Writer)
}

// Unlock unlocks rw for writing.
func (rw *RWMutex) Unlock() {
	if lockprobe.Checking || !runtime.LockProbeDrop(unsafe.Pointer(rw)) {
		hold := lockprobe.Releasing(unsafe.Pointer(rw))
		rw.rawUnlock()
		hold.Record()
		return
	}
	rw.rawUnlock()
}

// RLock locks rw for reading.
//
//go:noinline
func (rw *RWMutex) RLock() {
	if lockprobe.Checking {
		runtime.LockProbeShake()
		if rw.rawTryRLock() {
			lockprobe.Took(unsafe.Pointer(rw), lockprobe.Reader)
			return
		}
		lockprobe.Attempt(unsafe.Pointer(rw), lockprobe.Reader)
		rw.rawRLock()
		lockprobe.Outcome(unsafe.Pointer(rw), lockprobe.Reader, true)
		return
	}
	rw.rawRLock()
	if key, done := runtime.LockProbeTake(unsafe.Pointer(rw), sys.GetCallerPC()); !done {
		race.Disable()
		beside := rw.readerCount.Load() > 1
		race.Enable()
		lockprobe.Acquired(unsafe.Pointer(rw), key, true, beside)
	}
}

// TryRLock tries to lock rw for reading.
//
//go:noinline
func (rw *RWMutex) TryRLock() bool {
	return rw.rawTryRLock() && probeTried(unsafe.Pointer(rw), sys.GetCallerPC(), lockprobe.Reader)
}

// RUnlock undoes one RLock.
func (rw *RWMutex) RUnlock() {
	if lockprobe.Checking || !runtime.LockProbeDrop(unsafe.Pointer(rw)) {
		hold := lockprobe.Releasing(unsafe.Pointer(rw))
		rw.rawRUnlock()
		hold.Record()
		return
	}
	rw.rawRUnlock()
}

// probeTried follows a try that has succeeded, and returns true.
func probeTried(lock unsafe.Pointer, pc uintptr, how uint8) bool {
	if lockprobe.Checking {
		lockprobe.Outcome(lock, how, true)
	} else if key, done := runtime.LockProbeTake(lock, pc); !done {
		lockprobe.Acquired(lock, key, how == lockprobe.Reader, false)
	}
	return true
}

// The waits inside an RWMutex are redirected to the next two. Its Mutex has its own address.
var _ [0]byte = [unsafe.Offsetof(RWMutex{}.w)]byte{}

func (m *Mutex) innerLock() {
	if !m.rawTryLock() {
		m.probeBlocks()
		m.rawLock()
	}
}

func (m *Mutex) probeBlocks() {
	if !lockprobe.Checking {
		lockprobe.Blocks(unsafe.Pointer(m))
	}
}

// WaitGroup's own methods call the next three.

func (wg *WaitGroup) probeAdd(delta int) {
	if lockprobe.Checking {
		runtime.LockProbeShake()
	}
	if lockprobe.WatchesGroups() && wg != nil {
		lockprobe.GroupChanges(unsafe.Pointer(wg), delta)
	}
}

func (wg *WaitGroup) probeWait() bool {
	if lockprobe.Checking {
		runtime.LockProbeShake()
	}
	return lockprobe.WatchesGroups()
}

func (wg *WaitGroup) probeWaited() { lockprobe.GroupWaited(unsafe.Pointer(wg)) }

// The library builds its locks from these.

//go:linkname lockUnwatched
func lockUnwatched(m *Mutex) { m.rawLock() }

//go:linkname unlockUnwatched
func unlockUnwatched(m *Mutex) { m.rawUnlock() }
