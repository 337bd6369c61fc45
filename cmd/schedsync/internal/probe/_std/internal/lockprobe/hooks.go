// Package lockprobe hears of what every lock of a program does, and either looks for
// deadlocks or keeps a profile. It stores nothing in a lock, which so keeps its size
// and still equals its zero value when idle. It starts no lasting goroutine.
//
// The command adds the constant Checking, and marks every function go:norace. With
// that, and by using only the runtime's own locks and atomics, the probe adds no edge
// that could hide a race. Shared state must stay out of maps, append and copy, which
// the race detector sees anyway.
package lockprobe

import (
	"internal/lockprobe/detect"
	"internal/lockprobe/finding"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

func init() {
	sink.Open()
	if Checking {
		detect.Start()
	} else {
		startProfile()
	}
	if board := sink.Board; board != nil && Checking {
		atomic.Xadd64(&board.Checked, 1)
	} else if board != nil {
		atomic.Xadd64(&board.Profiled, 1)
	}
}

// The ways in which package sync takes a lock.
const (
	Mutex  = 0
	Reader = uint8(finding.Shared)
	Writer = uint8(finding.Writer)
)

// Took notes an acquisition that did not have to wait. It is for Checking only.
func Took(lock unsafe.Pointer, how uint8) {
	(*detect.Slot)(lock).Took(finding.How(how))
	runtime.LockProbeShake()
}

// WatchesGroups reports whether the next two must be called.
func WatchesGroups() bool { return Checking && detect.Strict }

// GroupChanges notes a call of WaitGroup.Add.
func GroupChanges(group unsafe.Pointer, delta int) {
	if delta > 0 {
		(*detect.Slot)(group).GroupGrows()
	} else {
		(*detect.Slot)(group).GroupShrinks()
	}
}

// GroupWaited notes the end of WaitGroup.Wait.
func GroupWaited(group unsafe.Pointer) { (*detect.Slot)(group).GroupWaited() }

// Releasing notes that the caller is about to release lock. It should record the
// result once it has.
func Releasing(lock unsafe.Pointer) Hold {
	if Checking {
		(*detect.Slot)(lock).Release()
		return Hold{}
	}
	return endHold(lock)
}

// The library's internal/rt links to the rest, and says what each notes. Programs
// pin their version of it, so the names and signatures must stay.

//go:linkname Attempt internal/lockprobe.Attempt
func Attempt(lock unsafe.Pointer, how uint8) {
	if Checking {
		runtime.LockProbeShake()
		(*detect.Slot)(lock).Request(finding.How(how))
	} else {
		current().Request = address(lock)
	}
}

//go:linkname Outcome internal/lockprobe.Outcome
func Outcome(lock unsafe.Pointer, how uint8, acquired bool) {
	if Checking {
		(*detect.Slot)(lock).Result(finding.How(how), acquired)
		runtime.LockProbeShake()
	} else {
		libraryResult(lock, how&Reader != 0, acquired)
	}
}

//go:linkname RequestPermits internal/lockprobe.RequestPermits
func RequestPermits(semaphore unsafe.Pointer) {
	if Checking {
		runtime.LockProbeShake()
		(*detect.Slot)(semaphore).RequestPermits()
	}
}

//go:linkname TriedPermits internal/lockprobe.TriedPermits
func TriedPermits(semaphore unsafe.Pointer, n int64, acquired bool) {
	if Checking && acquired {
		(*detect.Slot)(semaphore).TookPermits(n)
	} else if Checking {
		(*detect.Slot)(semaphore).Result(0, false)
	}
}

//go:linkname ReleasePermits internal/lockprobe.ReleasePermits
func ReleasePermits(semaphore unsafe.Pointer, n int64) {
	if Checking {
		(*detect.Slot)(semaphore).ReleasePermits(n)
	}
}

// A library from before Attempt and Outcome says less, so the rest is assumed in the way that
// loses no cycle and invents no hang.
func assume(shared, bounded bool) uint8 {
	how := finding.Cancellable
	if shared {
		how |= finding.Shared | finding.Contested
	}
	if bounded {
		how |= finding.Bounded
	}
	return uint8(how)
}

//go:linkname Request internal/lockprobe.Request
func Request(lock unsafe.Pointer, shared, bounded bool) { Attempt(lock, assume(shared, bounded)) }

//go:linkname Waiting internal/lockprobe.Waiting
func Waiting() {
	if !Checking {
		libraryWaits()
	}
}

//go:linkname Result internal/lockprobe.Result
func Result(lock unsafe.Pointer, shared, acquired bool) {
	Outcome(lock, assume(shared, false), acquired)
}

//go:linkname Release internal/lockprobe.Release
func Release(lock unsafe.Pointer) {
	if Checking {
		Releasing(lock)
	} else if !runtime.LockProbeDrop(lock) {
		Releasing(lock).Record()
	}
}

//go:linkname WantsKeys internal/lockprobe.WantsKeys
func WantsKeys() bool { return !Checking }

//go:linkname Key internal/lockprobe.Key
func Key(text string) { nameKey(current(), text) }

//go:linkname Knows internal/lockprobe.Knows
func Knows(lock unsafe.Pointer) bool { return Checking && (*detect.Slot)(lock).IsKnown() }

//go:linkname Section internal/lockprobe.Section
func Section(domain unsafe.Pointer, begins bool) {
	if Checking && begins {
		(*detect.Slot)(domain).BeginRead()
	} else if Checking {
		(*detect.Slot)(domain).Release()
	}
}

//go:linkname Grace internal/lockprobe.Grace
func Grace(domain unsafe.Pointer, begins bool) {
	if Checking && begins {
		(*detect.Slot)(domain).BeginGrace()
	} else if Checking {
		(*detect.Slot)(domain).EndGrace()
	}
}
