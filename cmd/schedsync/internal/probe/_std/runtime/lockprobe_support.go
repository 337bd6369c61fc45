// This file gives the lock probe what it needs of the runtime. The names are
// exported so that the short functions can be inlined into package sync.

package runtime

import (
	"internal/goarch"
	"internal/runtime/atomic"
	"unsafe"
)

// LockProbeState is the probe's field of each g.
type LockProbeState struct {
	Record unsafe.Pointer // for profile: a layout.Goroutine, which stays for later goroutines

	// The rest is for check, and is set when the goroutine starts.
	Lineage [2]struct{ Parent, Born uint64 } // its own and its parent's; Born is LockProbeSerial at the time
	Random  uint64                           // the state of its delays, or 0 if it gets none
	Points  uint32                           // chances of a delay so far
	Unheard uint8                            // the ways of passing on a lock that the probe must be told of
	Told    bool                             // it has been reported

	Takes unsafe.Pointer // the probe's; it stays for later goroutines

	nap  *timer // so does this
	wake int64  // during LockProbeSleep
}

// LockProbeG returns the caller's state. A later goroutine may inherit it.
func LockProbeG() *LockProbeState { return &getg().lockProbe }

// LockProbeGoroutine returns the caller's id.
func LockProbeGoroutine() uint64 { return getg().goid }

// LockProbeParent returns the id of the goroutine that started the caller.
func LockProbeParent() uint64 { return getg().parentGoid }

// LockProbePin keeps the caller on its P, and returns the P's pointer to its counters.
func LockProbePin() *unsafe.Pointer {
	return (*unsafe.Pointer)(unsafe.Pointer(&acquirem().p.ptr().lockProbe))
}

// LockProbeUnpin undoes LockProbePin.
func LockProbeUnpin() { releasem(getg().m) }

// LockProbePinned reports whether the caller must not block. A sync.Pool unlocks in that state.
func LockProbePinned() bool { return getg().m.locks > 0 }

// LockProbeNow returns real monotonic nanoseconds, also in a synctest bubble.
func LockProbeNow() int64 { return nanotime() }

// LockProbeRand returns a random number that costs the program none of its own.
func LockProbeRand() uint32 { return cheaprand() }

// lockProbeHasFramePointers reports whether the caller's stack can be walked by them.
func lockProbeHasFramePointers() bool {
	return goarch.IsAmd64|goarch.IsArm64 != 0 && !getg().m.hasCgoOnStack()
}

// LockProbeCallers fills pcs with the innermost return addresses. If expanded, each inlined call
// has an address of its own.
//
//go:noinline
func LockProbeCallers(pcs []uintptr) (n int, expanded bool) {
	if lockProbeHasFramePointers() {
		return fpTracebackPCs(unsafe.Pointer(getfp()), pcs), false
	}
	return callers(1, pcs), true
}

// A LockProbeMutex may be taken while pinned, and neither the race detector nor a
// synctest bubble sees it. Its holder may allocate, but not block.
type LockProbeMutex struct{ mu mutex }

// Lock locks m.
func (m *LockProbeMutex) Lock() { lock(&m.mu) }

// Unlock unlocks m.
func (m *LockProbeMutex) Unlock() { unlock(&m.mu) }

// LockProbeWeak returns a word that becomes zero when the object at ptr has died, before
// its memory is used again. It returns nil for memory that is not collected. If the word is
// new, the caller must count it as freed when it lets go.
func LockProbeWeak(ptr unsafe.Pointer) (word *atomic.Uintptr, isNew bool) {
	span := spanOfHeap(uintptr(ptr))
	if span == nil {
		return nil, false
	}
	// The locks of one object share a word: a span keeps its words in a list.
	ptr = unsafe.Add(ptr, -int((uintptr(ptr)-span.base())%span.elemsize))
	isNew = getWeakHandle(ptr) == nil
	if isNew {
		LockProbeAllocated()
	}
	return getOrAddWeakHandle(ptr), isNew
}

// The probe's objects are left out of MemStats, which is read with the world stopped.
var lockProbeMallocs, lockProbeFrees, lockProbeFreesShown uint64

// lockProbeHide counts an object that the probe has let go of as the program's own, until it is
// collected. So no count goes down, and Mallocs less Frees stays HeapObjects.
func lockProbeHide(stats *MemStats) {
	lockProbeFreesShown = max(lockProbeFreesShown, stats.Frees-min(stats.Frees, lockProbeFrees))
	stats.Mallocs -= lockProbeMallocs
	stats.Frees = min(lockProbeFreesShown, stats.Mallocs)
	stats.HeapObjects = stats.Mallocs - stats.Frees
}

// LockProbeFreed counts an object that the probe lets go of, as LockProbeAllocated does a new one.
func LockProbeFreed() { lockProbeFrees++ }

// LockProbeAllocated counts an allocation of the probe's. It and this call are within
// one hold of the same LockProbeMutex, so the world does not stop between them.
func LockProbeAllocated() { lockProbeMallocs++ }

// LockProbeHeap returns the bytes that the last collection found alive.
func LockProbeHeap() uint64 { return gcController.heapMarked }
