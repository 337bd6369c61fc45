package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// A hold is kept in a slot of its goroutine. It is on a shelf, where any goroutine finds it, if the
// slots are full or its site is known to hand holds over. Only a goroutine itself fills its slots,
// and nothing moves among them, so another may empty one.

var shelves uint64 // the ID of the layout.Shelves

// slotFor returns an empty slot.
func slotFor(g *layout.Goroutine, lock uint64, shared bool) *layout.Hold {
	first := runtime.LockProbeSlot(uintptr(lock))
	oldest := &g.Holds[first]
	for i := range uint32(len(g.Holds)) {
		h := &g.Holds[(first+i)%uint32(len(g.Holds))]
		if h.Lock == 0 || h.Lock == lock && !shared { // that was an earlier lock at this address
			return h
		}
		if h.Since < oldest.Since {
			oldest = h
		}
	}
	if h := *oldest; h.Lock != 0 && atomic.Cas64(&oldest.Lock, h.Lock, 0) {
		shelve(h)
	}
	return oldest
}

// takeOwn takes a hold out of g's slots, or returns zero.
func takeOwn(g *layout.Goroutine, lock uint64) (taken layout.Hold) {
	first := runtime.LockProbeSlot(uintptr(lock))
	for i := range uint32(len(g.Holds)) {
		if h := &g.Holds[(first+i)%uint32(len(g.Holds))]; h.Lock == lock {
			taken, h.Lock = *h, 0
			break
		}
	}
	return taken
}

func shelfOf(lock uint64) *layout.Shelf {
	all := (*layout.Shelves)(storeOnce(&shelves, layout.ShelvesObject, unsafe.Sizeof(layout.Shelves{})))
	return &all[spread(lock)%uint64(len(all))]
}

// shelve forgets the oldest hold of a shelf that is full, so locks that are dropped while held use no memory.
func shelve(h layout.Hold) {
	shelf := shelfOf(h.Lock)
	guard(&shelf.Guard).Lock()
	oldest := &shelf.Holds[0]
	for i := range shelf.Holds {
		if shelf.Holds[i].Since < oldest.Since { // an empty one has 0
			oldest = &shelf.Holds[i]
		}
	}
	*oldest = h
	guard(&shelf.Guard).Unlock()
}

// takeOthers takes a hold of lock from wherever else it is, or returns zero.
func takeOthers(lock uint64) (taken layout.Hold) {
	shelf, id := shelfOf(lock), runtime.LockProbeGoroutine()
	guard(&shelf.Guard).Lock()
	var best *layout.Hold
	for i := range shelf.Holds {
		if h := &shelf.Holds[i]; h.Lock == lock && (best == nil || h.Goroutine == id || best.Goroutine != id && h.Since > best.Since) {
			best = h
		}
	}
	if best != nil {
		taken, *best = *best, layout.Hold{}
	}
	guard(&shelf.Guard).Unlock()
	if best == nil {
		return search(lock)
	}
	return taken
}

// Searches may take this long, and a twentieth of the run.
const searchAllowance = 100e6

var searched atomic.Uint64

// search takes a hold out of another goroutine's slots. That is slow, but happens about once for each site.
func search(lock uint64) (taken layout.Hold) {
	start := now()
	if searched.Load() > searchAllowance+(start-process.Started)/20 {
		process.Unsure = 1
		return taken
	}
	var oldest *layout.Hold // of several readers, the others are likely to end their own
	for g := (*layout.Goroutine)(object(goroutines.Load())); g != nil; g = (*layout.Goroutine)(object(g.Next)) {
		for i := range g.Holds {
			if h := &g.Holds[i]; h.Lock == lock && (oldest == nil || h.Since < taken.Since) {
				oldest, taken = h, *h
			}
		}
	}
	searched.Add(int64(now() - start))
	if oldest == nil {
		return taken
	}
	if taken.Lock != lock || !atomic.Cas64(&oldest.Lock, lock, 0) { // its own goroutine has ended it
		return search(lock)
	}
	siteWithID(taken.Site).HandedOver = 1
	return taken
}
