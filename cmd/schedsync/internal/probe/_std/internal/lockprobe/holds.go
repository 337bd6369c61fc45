package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// Acquired notes an acquisition of a lock of sync that runtime.LockProbeTake has left undone.
// Beside says that the lock has other readers.
func Acquired(lock unsafe.Pointer, key uint64, shared, beside bool) {
	g := current()
	if w := &g.Waits[layout.OfSync]; w.Lock != 0 {
		site, _ := endWait(w, true)
		beginTimed(g, address(lock), site, 1, shared, beside)
	} else {
		begin(g, address(lock), key, syncDepth, shared, beside)
	}
}

// libraryResult ends an attempt on a lock of the library.
func libraryResult(lock unsafe.Pointer, shared, acquired bool) {
	g := current()
	g.Request = 0
	if w := &g.Waits[layout.OfLibrary]; w.Lock != 0 {
		site, length := endWait(w, acquired)
		if chargeKey(g, length); acquired {
			beginTimed(g, address(lock), site, 1, shared, false)
		}
	} else if acquired {
		var pcs [12]uintptr // the user's call is somewhere among them
		n, _ := runtime.LockProbeCallers(pcs[:])
		begin(g, address(lock), hashOf(pcs[:n]), libraryDepth, shared, false)
	}
	g.Key = 0
}

// begin counts an acquisition that has not waited.
func begin(g *layout.Goroutine, lock, key uint64, shortDepth int, shared, beside bool) {
	if site := pass(key); site != 0 {
		h := slotFor(g, lock, shared)
		h.Site, h.Since, h.Goroutine = site, runtime.LockProbeProfile.Tick.Load(), g.ID
		h.Lock = lock
		return
	}
	site, weight := siteHere(shortDepth), uint64(1)
	if site.HandedOver != 0 {
		atomic.Xadd64(&site.Acquisitions, 1)
	} else {
		weight = sample(key, site, now())
	}
	beginTimed(g, lock, site, weight, shared, beside)
}

func beginTimed(g *layout.Goroutine, lock uint64, site *layout.Site, weight uint64, shared, beside bool) {
	if shared && site.Shared == 0 {
		site.Shared = 1
	}
	if beside {
		atomic.Xadd64(&site.Overlapped, int64(weight))
	}
	if site.HandedOver != 0 {
		shelve(layout.Hold{Lock: lock, Site: site.ID, Since: now() | 1, Goroutine: g.ID, Weight: weight})
		return
	}
	h := slotFor(g, lock, shared)
	h.Site, h.Goroutine, h.Weight = site.ID, g.ID, weight
	h.Since = now() | 1
	h.Lock = lock
}

// A Hold is one that has ended. It stands for others that were not timed.
type Hold struct {
	site   *layout.Site
	length uint64
	count  uint64 // of holds so long
	held   uint64 // their time
	blame  uint64 // how long others waited during that
	victim uint64 // the site of one of them
}

// Two kinds of sample cover the holds that are not timed, and neither has to be scaled up much.
// The timed holds stand for the first moments of each, its head. Each tick of the clock that comes
// a head or more before the end of one stands for the time since the tick before.
const head = 50_000

func endHold(lock unsafe.Pointer) (ended Hold) {
	var until uint64
	h := takeOwn(current(), address(lock))
	if h.Lock == 0 {
		until = now() // the search is not part of the hold
		if h = takeOthers(address(lock)); h.Lock == 0 {
			return Hold{}
		}
	}
	tick, previous := runtime.LockProbeProfile.Tick.Load(), runtime.LockProbeProfile.Previous.Load()
	if h.Since == tick {
		return Hold{}
	}
	if until == 0 {
		until = now()
	}
	ended = Hold{site: siteWithID(h.Site), length: between(h.Since, until), count: 1}
	switch {
	case h.Since&1 != 0:
		ended.held = ended.length + (h.Weight-1)*min(ended.length, head)
		if h.Since > previous { // or else the next case counts those like it
			ended.count = h.Weight
		}
	case h.Since < previous:
		ended.length -= min(ended.length, runtime.LockProbeTickPeriod) / 2 // it began between two ticks
		if ended.held = previous - h.Since; until >= tick+head {
			ended.held = tick - h.Since
		}
	case until >= tick+head:
		ended.length, ended.held, ended.count = until-tick, tick-h.Since, 0
	default:
		return Hold{}
	}
	if waited, victim := charge(h.Lock, until, ended.length); waited > 0 {
		ended.blame, ended.victim = uint64(float64(waited)*float64(ended.held)/float64(ended.length)), victim
	}
	return ended
}

// Record adds h to the profile. It follows the release, so for check it is a point to shake.
func (h Hold) Record() {
	if Checking {
		runtime.LockProbeShake()
	} else if h.site != nil {
		count(h.site, layout.Holds, h.length, h.count)
		atomic.Xadd64(&h.site.Held, int64(h.held))
		raise(&h.site.LongestHold, h.length)
		if h.blame > 0 {
			count(h.site, layout.Blame, h.length, h.blame)
			noteVictim(h.site, h.victim, h.blame)
		}
	}
}
