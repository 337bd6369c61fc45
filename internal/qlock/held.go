package qlock

import "github.com/schedsync-go/schedsync/internal/prim"

// Held lets exactly one Unlock through for each acquisition, even if several
// race. A second would put a node in the pool twice, and so break other locks.
type Held struct{ flag prim.Word }

// Set is the last step of an acquisition.
func (h *Held) Set() {
	if prim.PlainStores {
		h.flag.Plain = 1 // nothing that follows depends on its being visible
	} else {
		h.flag.Store(1)
	}
}

// Clear is the first step of a release. It panics as MustHold does.
func (h *Held) Clear(lock string) { MustHold(h.flag.Swap(0) != 0, lock) }

// MustHold panics with a message that names the lock's type, unless held.
func MustHold(held bool, lock string) {
	if !held {
		panic("schedsync: unlock of unlocked " + lock)
	}
}
