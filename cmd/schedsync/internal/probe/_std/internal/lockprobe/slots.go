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
//
// A release ends the newest read hold of its lock, or else one that was never released would be taken
// for the next reader's. So the newest comes first in the order in which slots are searched.

var shelves uint64 // the ID of the layout.Shelves

// slotFor returns a slot to fill.
func slotFor(g *layout.Goroutine, lock uint64, shared bool) *layout.Hold {
	first := runtime.LockProbeSlot(uintptr(lock))
	victim := &g.Holds[first]
	for i := range uint32(len(g.Holds)) {
		h := &g.Holds[(first+i)%uint32(len(g.Holds))]
		if h.Lock == 0 || h.Lock == lock && !shared { // that was an earlier lock at this address
			return h
		}
		if h.Lock == lock {
			victim = h
			break
		}
		if h.Since < victim.Since {
			victim = h
		}
	}
	if h := *victim; h.Lock != 0 && atomic.Cas64(&victim.Lock, h.Lock, 0) {
		shelve(h)
	}
	return victim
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

// shelve only counts a further reader if the shelf is full. Any other hold replaces the oldest, so
// locks that are dropped while held use no memory.
func shelve(h layout.Hold) {
	shelf := shelfOf(h.Lock)
	guard(&shelf.Guard).Lock()
	oldest, readers := &shelf.Holds[0], 0
	for i := range shelf.Holds {
		if shelf.Holds[i].Since < oldest.Since { // an empty one has 0
			oldest = &shelf.Holds[i]
		}
		if shelf.Holds[i].Lock == h.Lock {
			readers++
		}
	}
	switch {
	case oldest.Lock == 0 || readers < len(shelf.Holds)/2:
		*oldest = h
	case shelf.Crowded == h.Lock:
		shelf.Missing++
	default:
		shelf.Crowded, shelf.Missing = h.Lock, 1
	}
	guard(&shelf.Guard).Unlock()
}

// likelier reports whether the caller, who is releasing a lock, is more likely to end a than b.
func likelier(a, b *layout.Hold) bool {
	if ka, kb := kinship(a), kinship(b); ka != kb {
		return ka > kb
	}
	return a.Since > b.Since
}

func kinship(h *layout.Hold) int {
	switch {
	case h.Goroutine == runtime.LockProbeGoroutine():
		return 3
	case h.Goroutine == runtime.LockProbeParent():
		return 2
	}
	return int(siteWithID(h.Site).HandedOver)
}

// takeOthers takes a hold of lock from wherever else it is, or returns zero.
func takeOthers(lock uint64) layout.Hold {
	taken, found := unshelve(lock, 1)
	if !found {
		taken = search(lock)
	}
	if !found && taken.Lock == 0 {
		taken, _ = unshelve(lock, 0)
	}
	if taken.Lock != 0 && taken.Goroutine != runtime.LockProbeGoroutine() {
		siteWithID(taken.Site).HandedOver = 1
	}
	return taken
}

// unshelve takes a hold of at least that kinship. It is zero if it was only counted.
func unshelve(lock uint64, least int) (taken layout.Hold, found bool) {
	shelf := shelfOf(lock)
	guard(&shelf.Guard).Lock()
	var best *layout.Hold
	for i := range shelf.Holds {
		if h := &shelf.Holds[i]; h.Lock == lock && (best == nil || likelier(h, best)) {
			best = h
		}
	}
	if found = shelf.Crowded == lock && shelf.Missing > 0; found {
		shelf.Missing--
	} else if found = best != nil && kinship(best) >= least; found {
		taken, *best = *best, layout.Hold{}
	}
	guard(&shelf.Guard).Unlock()
	return taken, found
}

// Searches may take this long, and a twentieth of the run.
const searchAllowance = 100e6

var (
	searched  atomic.Uint64
	lastGiver atomic.Uint64 // the layout.Goroutine in which one has last succeeded
)

// search takes a hold out of another goroutine's slots. That is slow, but ends soon after its site is marked.
func search(lock uint64) layout.Hold {
	var f find
	if f.among((*layout.Goroutine)(object(lastGiver.Load())), lock); f.slot == nil || siteWithID(f.hold.Site).HandedOver == 0 {
		start := now()
		if searched.Load() > searchAllowance+(start-process.Started)/20 {
			process.Unsure = 1
			return layout.Hold{}
		}
		for g := (*layout.Goroutine)(object(goroutines.Load())); g != nil; g = (*layout.Goroutine)(object(g.Next)) {
			f.among(g, lock)
		}
		searched.Add(int64(now() - start))
	}
	if f.slot == nil {
		return layout.Hold{}
	}
	if !atomic.Cas64(&f.slot.Lock, lock, 0) { // its own goroutine has ended it
		return search(lock)
	}
	lastGiver.Store(address(unsafe.Pointer(f.giver)))
	return f.hold
}

// A find is the best that a search has met.
type find struct {
	giver *layout.Goroutine
	slot  *layout.Hold
	hold  layout.Hold // a copy
}

func (f *find) among(g *layout.Goroutine, lock uint64) {
	for i := 0; g != nil && i < len(g.Holds); i++ {
		if atomic.Load64(&g.Holds[i].Lock) != lock {
			continue
		}
		if h := g.Holds[i]; h.Lock == lock && h.Site != 0 && (f.slot == nil || likelier(&h, &f.hold)) {
			*f = find{g, &g.Holds[i], h}
		}
	}
}
