//go:build !schedsync_explore

package prim

import (
	"runtime"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/kernel"
)

// PlainStores reports whether this build may publish with a plain store.
//
// On amd64 such a store is a release: it follows all earlier accesses. But it
// may pass a later load, so a protocol that stores and then checks a flag
// needs one of two things. Either FenceMode is Asymmetric and whoever sets
// the flag calls FenceAll, or the store is followed by a locked instruction.
const PlainStores = runtime.GOARCH == "amd64" && runtime.GOOS == "linux" && rt.Pins && !rt.Race

// FenceMode says who pays for ordering. It starts as Symmetric, becomes
// Asymmetric once the kernel has granted membarrier, and goes back for good if
// the kernel later refuses.
//
// Builds without PlainStores have no store to fence, and are always Asymmetric.
var FenceMode = Word{Plain: initialMode()}

func initialMode() uint32 {
	if PlainStores {
		return Symmetric
	}
	return Asymmetric
}

// wanted counts calls of WantAsymmetric, up to registerAfter.
var wanted Word

// registerAfter spares programs that seldom lock the registration, which
// takes milliseconds and would hold up their exit.
const registerAfter = 2048

// WantAsymmetric notes that the caller paid for a fence that Asymmetric mode
// would save. After enough calls it starts the registration, in a goroutine of
// its own so that no caller waits for it.
func WantAsymmetric() {
	if PlainStores && wanted.Load() < registerAfter && wanted.Add(1) == registerAfter {
		startRegistration()
	}
}

func startRegistration() {
	if rt.InBubble() { // the goroutine would belong to the bubble
		wanted.Store(0)
		return
	}
	go EnableAsymmetric()
}

// EnableAsymmetric registers for membarrier, and reports whether FenceMode
// became Asymmetric. It takes milliseconds.
func EnableAsymmetric() bool {
	if !PlainStores || kernel.RegisterMembarrier() != nil || kernel.Membarrier() != nil {
		return false
	}
	FenceMode.Store(Asymmetric)
	return true
}

// FenceAll acts as a full fence in every goroutine, at some point during the
// call. It takes microseconds.
func FenceAll() {
	if kernel.Membarrier() == nil {
		return
	}
	// A sandbox was tightened after registration. Stores made in Asymmetric
	// mode may still be in flight, and stopping the world drains them too.
	FenceMode.Store(Symmetric)
	runtime.ReadMemStats(new(runtime.MemStats))
}
