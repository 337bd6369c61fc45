package lockprobe

import (
	"internal/lockprobe/layout"
	"runtime"
	"unsafe"
)

// The keys that are waited for most stay in a table of fixed size, by the Space-Saving algorithm of
// Metwally, Agrawal and El Abbadi: a new key replaces the one with the least claim, and inherits that.
var (
	keys       uint64 // the ID of the layout.Keys
	keysGuards [len(layout.Keys{})]runtime.LockProbeMutex
)

// lockKeys returns the set of a key, and the guard that it has taken.
func lockKeys(hash uint64) (*[8]layout.Key, *runtime.LockProbeMutex) {
	all := (*layout.Keys)(storeOnce(&keys, layout.KeysObject, unsafe.Sizeof(layout.Keys{})))
	i := spread(hash) % uint64(len(all))
	keysGuards[i].Lock()
	return &all[i], &keysGuards[i]
}

// nameKey begins the wait of g's request, which is for a key that is taken.
func nameKey(g *layout.Goroutine, text string) {
	libraryWaits()
	site := g.Waits[layout.OfLibrary].Site
	g.Key = site
	for i := range len(text) {
		g.Key = (g.Key ^ uint64(text[i])) * 0x100000001b3
	}
	set, guard := lockKeys(g.Key)
	k := &set[0]
	for i := 1; i < len(set) && k.Hash != g.Key; i++ {
		if set[i].Hash == g.Key || set[i].Claim < k.Claim {
			k = &set[i]
		}
	}
	if k.Hash != g.Key {
		*k = layout.Key{Hash: g.Key, Site: site, Claim: k.Claim + 1}
		for i := range min(len(text), len(k.Text)) {
			k.Text[i] = text[i]
		}
	}
	guard.Unlock()
}

// chargeKey adds a wait that has ended to g's key, if it has one that is still in the table.
func chargeKey(g *layout.Goroutine, length uint64) {
	if g.Key == 0 {
		return
	}
	set, guard := lockKeys(g.Key)
	for i := range set {
		if k := &set[i]; k.Hash == g.Key {
			k.Waits, k.Waited, k.Claim = k.Waits+1, k.Waited+length, k.Claim+length
		}
	}
	guard.Unlock()
}
