//go:build !schedsync_explore

package prim

import (
	"runtime"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/kernel"
)

// PlainStores reports whether this build may publish with a plain store.
//
// On amd64 such a store follows all earlier accesses, but it may pass a later
// load. Package fence has the protocol that makes up for that.
const PlainStores = runtime.GOARCH == "amd64" && runtime.GOOS == "linux" && rt.Pins && !rt.Race

// FenceMode is the state word of package fence. It is here so that the explorer
// can reset it, while a fast path loads it at no extra cost.
var FenceMode = Word{Plain: initialMode()}

func initialMode() uint32 {
	if PlainStores {
		return SelfFence | Drained
	}
	return 0
}

// StoreRelease writes w after all earlier accesses. With PlainStores, a later
// load may pass it.
func (w *Word) StoreRelease(v uint32) {
	if PlainStores { //nolint:gocritic // a switch would keep Unlock from inlining
		w.Plain = v
	} else if rt.Race {
		w.Store(v)
	} else {
		atomic.StoreUint32(&w.Plain, v) // and so would w.Store
	}
}

// Fence makes the caller's plain stores visible before its later loads.
func Fence() {
	if PlainStores {
		var local uint32
		atomic.AddUint32(&local, 0)
	}
}

// RegisterMembarrier reports whether the kernel grants Membarrier. It takes
// milliseconds.
func RegisterMembarrier() bool { return kernel.RegisterMembarrier() == nil }

// Membarrier acts as a Fence in every goroutine, at some point during the call,
// unless the kernel refuses.
func Membarrier() (ok bool) { return kernel.Membarrier() == nil }

// StopTheWorld is a slow Membarrier that cannot be refused.
func StopTheWorld() { runtime.ReadMemStats(new(runtime.MemStats)) }
