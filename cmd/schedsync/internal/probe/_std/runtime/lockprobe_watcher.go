// This file runs the lock probe now and then, and when the program ends.
//
// A timer would keep the runtime from finding that all goroutines are asleep, and a signal handler
// can run no Go code of size. So a system thread polls, as sysmon does, and readies a system
// goroutine, the watcher. Neither shows in a goroutine dump, nor counts as running.

package runtime

import "internal/runtime/atomic"

// A LockProbeEnding is a way in which a program ends.
type LockProbeEnding uint8

// The endings.
const (
	LockProbeExits LockProbeEnding = iota // also by a return from main
	LockProbePanic
	LockProbeSignal
	LockProbeAsleep // all goroutines are
)

var lockProbe struct {
	lock    mutex
	watcher *g
	idle    atomic.Bool // the watcher is parked; set under lock

	counted atomic.Int64  // when MemStats were last read
	due     atomic.Int64  // when to tick
	asleep  atomic.Bool   // checkdead would have ended the program
	signal  atomic.Uint32 // the one that is to end it
	ended   atomic.Bool   // so those two may go ahead

	ender      atomic.Uint64 // the goroutine that called End
	panicFirst atomic.Bool   // a panic was under way by then
	status     atomic.Int32  // with which to exit if End never returns
	looking    atomic.Bool   // it has yet to
}

// LockProbeWatch starts the watcher and its thread.
func LockProbeWatch() {
	go lockProbeWatcher()
	systemstack(func() { newm(lockProbeThread, nil, -1) })
}

// LockProbeTickIn has the watcher tick once, after ns nanoseconds.
func LockProbeTickIn(ns int64) { lockProbe.due.Store(nanotime() + ns) }

// lockProbeSystemThread keeps the caller's thread from counting as one that runs.
func lockProbeSystemThread() {
	lock(&sched.lock)
	sched.nmsys++
	checkdead()
	unlock(&sched.lock)
}

//go:nowritebarrierrec
func lockProbeThread() {
	const poll, patience = 10e6, 10e9
	lockProbeSystemThread()
	for since := int64(0); ; {
		usleep(uint32(min(max(lockProbe.due.Load()-nanotime(), poll/20), poll) / 1000))
		now, sig := nanotime(), lockProbe.signal.Load()
		if since == 0 && (sig != 0 || lockProbe.looking.Load()) {
			since = now
		}
		// The world cannot be stopped if a goroutine cannot be preempted.
		switch stalled := since != 0 && now-since > patience; {
		case sig != 0 && (lockProbe.ended.Load() || stalled):
			lockProbeDie(sig)
		case stalled && lockProbe.looking.Load():
			exit(lockProbe.status.Load())
		}
		if lockProbe.idle.Load() && (now >= lockProbe.due.Load() || sig != 0 || lockProbe.asleep.Load()) {
			lock(&lockProbe.lock)
			lockProbe.idle.Store(false)
			var list gList
			list.push(lockProbe.watcher)
			injectglist(&list)
			unlock(&lockProbe.lock)
		}
	}
}

// LockProbeCounting reports whether the program may be counting its allocations. If not, the watcher
// can allocate unnoticed until it parks.
func LockProbeCounting() bool {
	at := lockProbe.counted.Load()
	return at != 0 && nanotime()-at < 1e9
}

func lockProbeAwaitWatcher() {
	lockProbe.counted.Store(nanotime())
	for LockProbeHooks.End != nil && !lockProbe.idle.Load() && lockProbe.signal.Load() == 0 && lockProbeMayBlock() {
		Gosched()
	}
}

// lockProbeDie does what the signal would have done, even if the program has asked for it since.
func lockProbeDie(sig uint32) {
	lockProbe.ended.Store(true)
	if sigtable[sig].flags&_SigKill != 0 {
		dieFromSignal(sig)
	}
	raiseproc(sig) // for the dump of all goroutines
	for usleep(1e6); panicking.Load() != 0; {
		usleep(1e6)
	}
	exit(2)
}

func lockProbeWatcher() {
	lockProbe.watcher = getg()
	for {
		lock(&lockProbe.lock)
		lockProbe.idle.Store(true)
		goparkunlock(&lockProbe.lock, waitReasonForceGCIdle, traceBlockSystemGoroutine, 1)
		switch {
		case lockProbe.signal.Load() != 0:
			lockProbeEnd(LockProbeSignal, 1)
			lockProbe.ended.Store(true)
		case lockProbe.asleep.Load():
			lockProbeEnd(LockProbeAsleep, 2)
			lockProbe.ended.Store(true)
			lockProbe.asleep.Store(false)
		default:
			lockProbe.due.Store(1<<63 - 1)
			LockProbeHooks.Tick()
		}
	}
}

// lockProbeEnd lets the probe have a last look. Other goroutines run meanwhile, but the first
// ending stands: one that would have come too late never returns.
func lockProbeEnd(how LockProbeEnding, code int32) {
	gp := getg()
	if LockProbeHooks.End == nil || lockProbe.ender.Load() == gp.goid {
		return
	}
	if (lockProbe.signal.Load() == 0 || how == LockProbeSignal) && lockProbe.ender.CompareAndSwap(0, gp.goid) {
		lockProbe.panicFirst.Store(how != LockProbePanic && runningPanicDefers.Load() != 0)
		lockProbe.status.Store(code)
		lockProbe.looking.Store(true)
		LockProbeHooks.End(how, code)
		lockProbe.looking.Store(false)
	} else if how != LockProbeAsleep && (how != LockProbePanic || !lockProbe.panicFirst.Load()) {
		gopark(nil, nil, waitReasonPanicWait, traceBlockForever, 1)
	}
}

// lockProbeDefersDeath reports whether checkdead must let the watcher run first. It is called again
// when that has parked.
func lockProbeDefersDeath() bool {
	if LockProbeHooks.End == nil || lockProbe.ended.Load() {
		return lockProbe.signal.Load() != 0
	}
	if lockProbe.idle.Load() { // or else it is being readied, and its parking brings the next call
		lockProbe.asleep.Store(true)
	}
	return true
}

// lockProbeDefersSignal reports whether the thread will raise a deadly signal again, after End.
//
//go:nowritebarrierrec
func lockProbeDefersSignal(sig uint32, deadly bool) bool {
	if !deadly || LockProbeHooks.End == nil || lockProbe.ended.Load() || panicking.Load() != 0 {
		return false
	}
	lockProbe.signal.CompareAndSwap(0, sig)
	return true
}
