// This file has the profile's fast paths, and its clock. The runtime's code is not preempted, so a
// P's counters need no atomic operation.

package runtime

import (
	"internal/cpu"
	"internal/runtime/atomic"
	"unsafe"
)

// lockProbeCounters is layout.Counters, which each p points to.
type lockProbeCounters [1024]struct {
	key, left, site uint64
	_               [5]uint64
}

// lockProbeRecord is the start of a layout.Goroutine.
type lockProbeRecord struct {
	goroutine, waitsFor uint64
	_                   [5]uint64
	holds               [8]struct{ lock, site, since, goroutine, _ uint64 }
}

// The probe checks these against package layout, which the runtime cannot import.
const LockProbeCountersSize, LockProbeRecordSize = unsafe.Sizeof(lockProbeCounters{}), unsafe.Sizeof(lockProbeRecord{})

// LockProbeProfile is read by every acquisition, and seldom written.
var LockProbeProfile struct {
	_              cpu.CacheLinePad
	Tick, Previous atomic.Uint64  // the last two ticks of the clock, as even nanoseconds
	Benchmark      atomic.Uintptr // the ID of the one whose timer is running, or 0

	TimerChanged func(name string, on bool, elapsed int64) // set during initialization
	published    *uint64                                   // a copy of Tick
	_            cpu.CacheLinePad
}

// LockProbeTickPeriod is the least time between two ticks.
const LockProbeTickPeriod = 1e6

// LockProbeStartClock starts a thread that ticks. Reading the real clock for each hold would cost
// more than the lock does.
func LockProbeStartClock(published *uint64) {
	LockProbeProfile.published = published
	lockProbeTick()
	systemstack(func() { newm(lockProbeClock, nil, -1) })
}

//go:nowritebarrierrec
func lockProbeClock() {
	for lockProbeSystemThread(); ; lockProbeTick() {
		usleep(LockProbeTickPeriod / 1000)
	}
}

func lockProbeTick() {
	now := uint64(nanotime()) &^ 1
	atomic.Store64(LockProbeProfile.published, now)
	LockProbeProfile.Previous.Store(LockProbeProfile.Tick.Load())
	LockProbeProfile.Tick.Store(now)
}

// LockProbeWall returns real Unix nanoseconds.
func LockProbeWall() int64 {
	sec, nsec, _ := time_now()
	return sec*1e9 + int64(nsec)
}

// LockProbeBenchmarkTimer follows each change to the timer of a testing.B.
func LockProbeBenchmarkTimer(name string, on bool, elapsed int64) {
	if LockProbeProfile.TimerChanged != nil {
		LockProbeProfile.TimerChanged(name, on, elapsed)
	}
}

// lockProbeInherit notes who has gp's record from now on.
func lockProbeInherit(gp *g, id uint64) {
	if r := (*lockProbeRecord)(gp.lockProbe.Record); r != nil {
		r.goroutine = id
	}
}

// LockProbeIndex returns a key's place in layout.Counters.
func LockProbeIndex(key uint64) uint64 { return key * 0x9e3779b97f4a7c15 >> 54 }

// LockProbeSlot returns a lock's place among the holds of a layout.Goroutine.
func LockProbeSlot(lock uintptr) uint32 { return uint32(lock) * 0x9e3779b1 >> 29 }

// A lockProbeFrame is what a frame pointer points to.
type lockProbeFrame struct {
	outer *lockProbeFrame
	pc    uintptr
}

func (f *lockProbeFrame) mix(key uint64) (*lockProbeFrame, uint64) {
	if f == nil {
		return nil, key
	}
	return f.outer, (key<<11 | key>>53) + uint64(f.pc)
}

// LockProbeTake counts an acquisition and puts the hold on record, if it needs no more than that.
// Its caller is a lock's method, which will return to pc.
//
// The key stands for the call and the four around it, so the callers of a wrapper get one each.
//
//go:noinline
//go:nosplit
func LockProbeTake(lock unsafe.Pointer, pc uintptr) (key uint64, done bool) {
	key = uint64(pc + LockProbeProfile.Benchmark.Load())
	if lockProbeHasFramePointers() {
		f := (*lockProbeFrame)(unsafe.Pointer(getfp())).outer.outer
		f, key = f.mix(key)
		f, key = f.mix(key)
		f, key = f.mix(key)
		_, key = f.mix(key)
	}
	gp := getg()
	r, t := (*lockProbeRecord)(gp.lockProbe.Record), gp.m.p.ptr().lockProbe
	if r == nil || t == nil || r.waitsFor != 0 {
		return key, false
	}
	c, h := &t[LockProbeIndex(key)], &r.holds[LockProbeSlot(uintptr(lock))]
	if c.key != key || c.left == 0 || h.lock != 0 {
		return key, false
	}
	c.left--
	h.site, h.since, h.goroutine, h.lock = c.site, LockProbeProfile.Tick.Load(), gp.goid, uint64(uintptr(lock))
	return key, true
}

// LockProbeDrop takes the caller's hold off the record, and reports true, if that is not timed and
// has seen no tick. It spells out LockProbeSlot, to save inlining budget.
func LockProbeDrop(lock unsafe.Pointer) bool {
	if r := (*lockProbeRecord)(getg().lockProbe.Record); r != nil {
		if h := &r.holds[uint32(uintptr(lock))*0x9e3779b1>>29]; h.lock == uint64(uintptr(lock)) && h.since == LockProbeProfile.Tick.Load() {
			h.lock = 0
			return true
		}
	}
	return false
}
