//go:build schedsync_probe

package rt

import (
	"sync"
	"unsafe"
)

// Probed reports whether "schedsync check" or "schedsync profile" builds the program.
// They set the tag, and add the functions below to the standard library, so nothing
// else can link with it. A command of another version may do so: the names and
// signatures must stay, and a new one needs a new tag.
const Probed = true

//go:linkname probeRelease internal/lockprobe.Release
func probeRelease(lock unsafe.Pointer)

//go:linkname probeKnows internal/lockprobe.Knows
func probeKnows(lock unsafe.Pointer) bool

//go:linkname probeSection internal/lockprobe.Section
func probeSection(domain unsafe.Pointer, begins bool)

//go:linkname probeGrace internal/lockprobe.Grace
func probeGrace(domain unsafe.Pointer, begins bool)

//go:linkname lockUnwatched sync.lockUnwatched
func lockUnwatched(*sync.Mutex)

//go:linkname unlockUnwatched sync.unlockUnwatched
func unlockUnwatched(*sync.Mutex)

// ProbeWaiting notes that the caller's request, if it has made one, has to wait.
//
//go:linkname ProbeWaiting internal/lockprobe.Waiting
func ProbeWaiting()

// ProbeRelease notes that the caller is about to release lock.
func ProbeRelease[T any](lock *T) { probeRelease(unsafe.Pointer(lock)) }

// ProbeKnows reports whether the probe has a record of lock.
func ProbeKnows[T any](lock *T) bool { return probeKnows(unsafe.Pointer(lock)) }

// ProbeSection notes the beginning or the end of an RCU read section.
func ProbeSection[T any](domain *T, begins bool) { probeSection(unsafe.Pointer(domain), begins) }

// ProbeGrace notes the beginning or the end of a wait for RCU readers.
func ProbeGrace[T any](domain *T, begins bool) { probeGrace(unsafe.Pointer(domain), begins) }

// An InnerMutex is a sync.Mutex that is part of another lock, so is not watched.
type InnerMutex struct{ mu sync.Mutex }

// Lock locks m.
func (m *InnerMutex) Lock() { lockUnwatched(&m.mu) }

// Unlock unlocks m.
func (m *InnerMutex) Unlock() { unlockUnwatched(&m.mu) }
