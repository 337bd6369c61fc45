// This file tells the lock probe what goroutines do. The runtime's own files are edited to call
// the functions whose names are not exported.

package runtime

import (
	"internal/abi"
	"internal/stringslite"
	"unsafe"
)

// LockProbeHooks are set during initialization, and only by check.
var LockProbeHooks struct {
	Tick   func()                                // on the watcher
	End    func(how LockProbeEnding, code int32) // once
	Unpin  func()                                // before any search for leaks
	Passes func(timer bool)                      // see LockProbeState.Unheard
	Shake  func()                                // may delay the caller
}

// LockProbeSerial points to the number of the probe's latest hold.
var LockProbeSerial *uint64

// The bits of LockProbeState.Unheard.
const (
	LockProbeSend = 1 << iota
	LockProbeTimer
)

// lockProbeMayBlock reports whether the caller is a goroutine that could block now.
func lockProbeMayBlock() bool {
	gp := getg()
	return gp == gp.m.curg && gp.m.locks == 0 && gp.m.mallocing == 0 && gp.m.preemptoff == ""
}

// LockProbeShake is a point at which the caller may be delayed.
func LockProbeShake() {
	if getg().lockProbe.Random != 0 {
		lockProbeShakeSlow()
	}
}

//go:noinline
func lockProbeShakeSlow() {
	if lockProbeMayBlock() {
		LockProbeHooks.Shake()
	}
}

// lockProbePasses notes that the caller may be handing on its locks in that way.
func lockProbePasses(way uint8, does bool) {
	if state := &getg().lockProbe; state.Unheard&way != 0 && does && lockProbeMayBlock() {
		state.Unheard &^= way
		LockProbeHooks.Passes(way == LockProbeTimer)
	}
}

// lockProbeSetsTimer is lockProbePasses for a new timer. A context's unlocks nothing.
func lockProbeSetsTimer(arg any) {
	if f, ok := arg.(func()); ok && f != nil && getg().lockProbe.Unheard&LockProbeTimer != 0 {
		lockProbePasses(LockProbeTimer, !stringslite.HasPrefix(funcname(findfunc(abi.FuncPCABIInternal(f))), "context."))
	}
}

// LockProbeNext advances a state of delays, and returns a random number (SplitMix64).
func LockProbeNext(state *uint64) uint64 {
	*state += 0x9e3779b97f4a7c15
	z := (*state ^ *state>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// LockProbeSeed is the state from which goroutines without a parent, such as a timer's, get theirs.
var LockProbeSeed uint64

// lockProbeBorn prepares a new goroutine. Its delays follow from its parent's, so that a seed
// gives the same ones however the goroutines interleave.
func lockProbeBorn(gp, parent *g) {
	lockProbeInherit(gp, gp.goid)
	if LockProbeSerial == nil {
		return
	}
	state := &gp.lockProbe
	state.Lineage[0].Parent, state.Lineage[0].Born, state.Lineage[1] = parent.goid, *LockProbeSerial, parent.lockProbe.Lineage[0]
	state.Random, state.Points, state.Unheard, state.Told = 0, 0, 0, false
	switch {
	case LockProbeHooks.Shake == nil || isSystemGoroutine(gp, false):
	case parent.lockProbe.Random != 0:
		state.Random = LockProbeNext(&parent.lockProbe.Random) | 1
	default:
		state.Random = LockProbeNext(&LockProbeSeed) | 1
	}
}

func lockProbeUnpin() {
	if LockProbeHooks.Unpin != nil {
		LockProbeHooks.Unpin()
	}
}

// LockProbeSleep sleeps by the real clock. The goroutine's own timer may belong to a synctest bubble,
// and with this wait reason the bubble's clock stands still.
func LockProbeSleep(ns int64) {
	gp := getg()
	if gp.lockProbe.nap == nil {
		gp.lockProbe.nap = new(timer)
		gp.lockProbe.nap.init(goroutineReady, gp)
	}
	gp.lockProbe.wake = nanotime() + ns
	gopark(lockProbeSetNap, nil, waitReasonSemacquire, traceBlockSleep, 1)
	gp.lockProbe.wake = 0
}

func lockProbeSetNap(gp *g, _ unsafe.Pointer) bool {
	gp.lockProbe.nap.reset(gp.lockProbe.wake, 0)
	return true
}
