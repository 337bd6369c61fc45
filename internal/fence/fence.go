// Package fence decides who pays for ordering a plain store before a later load.
//
// A frequent path, such as an unlock, and a rare one, such as going to sleep,
// meet as in Dekker's algorithm:
//
//	frequent: plain store; if prim.FenceMode has SelfFence, prim.Fence and Paid;
//	          load the flag
//	rare:     atomic write of the flag; Others; load what the other side stores
//
// F1: one of them sees the other's write.
//
// While SelfFence is clear, the frequent side saves a locked instruction and
// Others calls membarrier. That interrupts every core, so each call also sets
// SelfFence, until the stores that then fence themselves have outweighed it.
package fence

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// The values of prim.FenceMode.
//
//	mode        who fences         next
//	Asymmetric  Others             draining (Others)
//	draining    both               Symmetric or ForGood (the same call)
//	Symmetric   the frequent side  Asymmetric (once it pays), ForGood
//	ForGood     the frequent side  -
//
// F1 across a change: a store whose goroutine then found the mode asymmetric came
// before the fence that ended draining, which made it visible. And a goroutine
// that finds it asymmetric anew then sees any flag whose writer found it
// symmetric. That is why the mode is loaded after the store and before the flag.
const (
	Asymmetric = 0
	draining   = prim.SelfFence
	Symmetric  = prim.SelfFence | prim.Drained
	ForGood    = prim.SelfFence | prim.Drained | 4
)

// Needed reports whether Others would have anything to do.
func Needed() bool { return prim.PlainStores && prim.FenceMode.Load()&prim.Drained == 0 }

// Others is the rare side's half of F1.
func Others() {
	if !Needed() {
		return
	}
	ending := prim.FenceMode.CompareAndSwap(Asymmetric, draining)
	next := uint32(Symmetric)
	if !membarrier() { // a sandbox was tightened after the registration
		prim.StopTheWorld()
		next = ForGood
	}
	if ending {
		prim.FenceMode.Store(next)
	}
}

// systemCall is a variable for tests.
var systemCall = prim.Membarrier

// membarrier makes the call, and charges its time to the account.
func membarrier() (ok bool) {
	if prim.Exploring {
		return prim.Membarrier()
	}
	start := prim.Now()
	ok = systemCall()
	charge(time.Duration(prim.Now() - start))
	return ok
}
