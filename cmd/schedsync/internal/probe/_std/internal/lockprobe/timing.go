package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// A goroutine is what one goroutine is timing. It lies in the runtime's record of
// that, where the collector sees no pointers; those here lead to sites, which stay.
type goroutine struct {
	id           uint64
	waitingSince int64        // for a lock of sync, or 0
	waitingAt    *layout.Site // of that wait

	// A wait for a lock of the library may take locks of sync, such as a context's.
	requesting     bool
	requestedSince int64 // when the request had to wait, or 0

	n     int
	holds [6]timedHold // the oldest first
}

type timedHold struct {
	lock   uintptr
	site   *layout.Site
	since  int64
	weight uint64 // how many acquisitions it stands for
}

var _ [unsafe.Sizeof(runtime.LockProbeState{}.Data) - unsafe.Sizeof(goroutine{})]byte // it fits

var (
	started   int64
	clockCost int64 // what lies between two readings in a row
)

func startProfile() {
	started, clockCost = runtime.LockProbeNow(), 1000
	for range 64 {
		before := runtime.LockProbeNow()
		clockCost = min(clockCost, runtime.LockProbeNow()-before)
	}
}

func elapsed(since int64) uint64 { return uint64(max(runtime.LockProbeNow()-since-clockCost, 0)) }

func current() *goroutine {
	state := runtime.LockProbeG()
	g := (*goroutine)(unsafe.Pointer(&state.Data))
	if id := runtime.LockProbeGoroutine(); g.id != id {
		*g, state.Timing = goroutine{id: id}, 0
	}
	return g
}

func (g *goroutine) updateBits() {
	var bits uint64
	for i := range g.n {
		bits |= runtime.LockProbeBit(g.holds[i].lock)
	}
	if g.waitingSince != 0 {
		bits = ^uint64(0)
	}
	runtime.LockProbeG().Timing = bits
}

// Blocks notes that the caller is about to wait for a lock of sync. It finds the site
// now, when that delays nobody else.
func Blocks() {
	if g := current(); g.waitingSince == 0 {
		var calls stack
		runtime.LockProbeCallers(calls[:syncDepth])
		g.waitingAt = calls.site()
		g.waitingSince = runtime.LockProbeNow()
		g.updateBits()
	}
}

// Acquired notes an acquisition that runtime.LockProbePass has not let pass. The key
// stands for the call, and beside says that the lock has other readers.
func Acquired(lock unsafe.Pointer, key uintptr, shared, beside bool) {
	g := current()
	if g.forget(lock); g.waitingSince == 0 && pass(key) {
		return
	}
	site, since := g.waitingAt, g.waitingSince
	if g.waitingAt, g.waitingSince = nil, 0; site == nil {
		var calls stack
		runtime.LockProbeCallers(calls[:syncDepth])
		site = calls.site()
	}
	g.beginHold(lock, key, site, since, shared, beside)
}

// libraryResult ends an attempt on a lock of the library. The caller's address is
// somewhere up the stack, so all of that makes the key.
func libraryResult(lock unsafe.Pointer, shared, acquired bool) {
	g := current()
	since := g.requestedSince
	if g.requesting, g.requestedSince = false, 0; !acquired && since == 0 {
		return
	}
	var calls stack
	runtime.LockProbeCallers(calls[:])
	if !acquired {
		recordWait(calls.site(), since, runtime.LockProbeNow())
		return
	}
	key := uintptr(calls.hash())
	if g.forget(lock); since != 0 || !pass(key) {
		g.beginHold(lock, key, calls.site(), since, shared, false)
	}
}

func recordWait(site *layout.Site, since, now int64) {
	add(&site.Waits, &site.Waited, &site.LongestWait, uint64(max(now-since-clockCost, 0)), 1)
}

// beginHold counts an acquisition, which has waited unless since is 0, and starts to time it.
func (g *goroutine) beginHold(lock unsafe.Pointer, key uintptr, site *layout.Site, since int64, shared, beside bool) {
	if shared && atomic.Load64(&site.Shared) == 0 {
		atomic.Store64(&site.Shared, 1)
	}
	weight, now := uint64(1), runtime.LockProbeNow()
	if since != 0 {
		recordWait(site, since, now)
		atomic.Xadd64(&site.Acquisitions, 1)
		atomic.Xadd64(&site.Contended, 1)
	} else {
		weight = sample(key, site, uint64(now-started))
	}
	if beside {
		atomic.Xadd64(&site.Overlapped, int64(weight))
	}
	if g.n == len(g.holds) {
		g.remove(0)
	}
	h := &g.holds[g.n]
	g.n++
	h.lock, h.site, h.weight = uintptr(lock), site, weight
	g.updateBits()
	h.since = runtime.LockProbeNow()
}

// find returns the index of the caller's timed hold of lock, or -1.
func (g *goroutine) find(lock unsafe.Pointer) int {
	i := g.n - 1
	for i >= 0 && g.holds[i].lock != uintptr(lock) {
		i--
	}
	return i
}

// forget drops an earlier hold of lock, which another goroutine must have ended.
func (g *goroutine) forget(lock unsafe.Pointer) {
	if i := g.find(lock); i >= 0 {
		g.remove(i)
	}
}

func (g *goroutine) remove(i int) {
	for g.n--; i < g.n; i++ {
		g.holds[i] = g.holds[i+1]
	}
	g.updateBits()
}

// A Hold is one that has ended, if it was timed.
type Hold struct {
	site           *layout.Site
	length, weight uint64
}

func endHold(lock unsafe.Pointer) Hold {
	g := current()
	i := g.find(lock)
	if i < 0 {
		return Hold{}
	}
	h := Hold{g.holds[i].site, elapsed(g.holds[i].since), g.holds[i].weight}
	g.remove(i)
	return h
}

// Record adds h to the profile. It follows the release, so for check it is a point to shake.
func (h Hold) Record() {
	if Checking {
		runtime.LockProbeShake()
	} else if h.site != nil {
		add(&h.site.Holds, &h.site.Held, &h.site.LongestHold, h.length, h.weight)
	}
}

func add(h *layout.Histogram, total, longest *uint64, ns, weight uint64) {
	atomic.Xadd64(&h[layout.Bucket(ns)], int64(weight))
	// The holds that went untimed took about one spacing, however long this one was.
	atomic.Xadd64(total, int64(ns+min(ns*(weight-1), 2*spacing)))
	for old := atomic.Load64(longest); ns > old && !atomic.Cas64(longest, old, ns); {
		old = atomic.Load64(longest)
	}
}
