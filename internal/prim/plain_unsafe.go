package prim

import (
	"sync/atomic"
	"unsafe"
)

// IncPlain adds one to n without a locked instruction. It needs
// PlainStores, and that nobody else writes n meanwhile.
func IncPlain(n *Word64) { *(*uint64)(unsafe.Pointer(n))++ }

// Fence makes the caller's plain stores visible before its later loads.
func Fence() {
	if PlainStores {
		var local uint32
		atomic.AddUint32(&local, 0)
	}
}
