// This file shows the lock probe all goroutines.

package runtime

// A LockProbeStatus is what a goroutine is doing. The values are those of package detect.
type LockProbeStatus uint8

// The statuses.
const (
	LockProbeGone LockProbeStatus = iota
	LockProbeCalling
	LockProbeActive
	LockProbeIdle
	LockProbeBlocked
	LockProbeLeaked
)

// A LockProbeActor is a goroutine of the program.
type LockProbeActor struct{ g *g }

// Identity returns its id, and the return address of its go statement.
func (a LockProbeActor) Identity() (id uint64, startedAt uintptr) { return a.g.goid, a.g.gopc }

// Own returns the probe's field.
func (a LockProbeActor) Own() *LockProbeState { return &a.g.lockProbe }

// Status also returns the words of a goroutine dump. A sleep that ends before soon is activity.
func (a LockProbeActor) Status(soon int64) (LockProbeStatus, string) {
	gp := a.g
	if gp == getg() {
		return LockProbeCalling, "ending the program"
	}
	switch readgstatus(gp) &^ _Gscan {
	case _Grunning, _Grunnable, _Gpreempted, _Gcopystack:
		return LockProbeActive, "running"
	case _Gsyscall:
		return LockProbeIdle, "syscall"
	case _Gleaked:
		return LockProbeLeaked, gp.waitreason.String()
	case _Gwaiting:
	default:
		return LockProbeGone, ""
	}
	switch reason, t := gp.waitreason, gp.timer; {
	case !gp.internalBlocked():
		return LockProbeBlocked, reason.String()
	case reason == waitReasonSleep && t != nil && !t.isFake && gp.sleepWhen < soon:
		return LockProbeActive, reason.String()
	case gp.lockProbe.wake != 0 || reason == waitReasonGCAssistWait || reason == waitReasonGCAssistMarking || reason == waitReasonPreempted:
		return LockProbeActive, "running"
	default:
		return LockProbeIdle, reason.String()
	}
}

// Stack fills pcs, during a census.
func (a LockProbeActor) Stack(pcs []uintptr) {
	if a.g == getg() {
		callers(1, pcs)
	} else if readgstatus(a.g)&^_Gscan != _Grunning || a.g.syscallsp != 0 {
		systemstack(func() { gcallers(a.g, 0, pcs) })
	}
}

// LockProbeBusy reports whether any other goroutine of the program is active. It is a hint.
func LockProbeBusy(soon int64) (busy bool) {
	all, n := atomicAllG()
	for i := uintptr(0); i < n && !busy; i++ {
		gp := atomicAllGIndex(all, i)
		status, _ := LockProbeActor{gp}.Status(soon)
		busy = status == LockProbeActive && !isSystemGoroutine(gp, false)
	}
	return busy
}

// LockProbeCensus calls f while no other goroutine runs. With findLeaks, the garbage collector
// first finds those that nothing can wake. They go back to waiting afterwards, since checkdead
// and goready do not expect a leaked one.
func LockProbeCensus(findLeaks bool, f func([]LockProbeActor)) {
	if findLeaks {
		goroutineLeakGC()
	}
	world := stopTheWorld(stwAllGoroutinesStack)
	var actors []LockProbeActor
	forEachGRace(func(gp *g) {
		if status, _ := (LockProbeActor{gp}).Status(0); status != LockProbeGone && !isSystemGoroutine(gp, false) {
			actors = append(actors, LockProbeActor{gp})
		}
	})
	f(actors)
	for i := 0; findLeaks && i < len(actors); i++ {
		actors[i].g.atomicstatus.CompareAndSwap(_Gleaked, _Gwaiting)
	}
	startTheWorld(world)
}
