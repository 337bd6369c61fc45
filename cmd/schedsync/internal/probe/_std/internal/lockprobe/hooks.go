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
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"runtime"
	"unsafe"
)

func init() {
	if Checking {
		sink.Write(layout.Checked, nil)
		detect.Start()
	} else {
		sink.Write(layout.Profiled, nil)
		startProfile()
	}
}

// Took notes an acquisition that did not have to wait. It is for Checking only.
func Took(lock unsafe.Pointer, shared bool) { (*detect.Slot)(lock).Took(shared) }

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

//go:linkname Request internal/lockprobe.Request
func Request(lock unsafe.Pointer, shared, bounded bool) {
	if Checking {
		(*detect.Slot)(lock).Request(shared, bounded)
	} else {
		current().requesting = true
	}
}

//go:linkname Waiting internal/lockprobe.Waiting
func Waiting() {
	if !Checking {
		if g := current(); g.requesting && g.requestedSince == 0 {
			g.requestedSince = runtime.LockProbeNow()
		}
	}
}

//go:linkname Result internal/lockprobe.Result
func Result(lock unsafe.Pointer, shared, acquired bool) {
	if Checking {
		(*detect.Slot)(lock).Result(shared, acquired)
	} else {
		libraryResult(lock, shared, acquired)
	}
}

//go:linkname Release internal/lockprobe.Release
func Release(lock unsafe.Pointer) {
	if Checking || runtime.LockProbeTiming(lock) {
		Releasing(lock).Record()
	}
}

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
