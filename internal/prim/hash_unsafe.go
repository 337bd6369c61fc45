//go:build !schedsync_explore

package prim

import "unsafe"

// Hash mixes the address of w, which must not be on a stack. The high bits
// are the best, and distinct addresses have distinct hashes.
func Hash(w *Word) uint64 {
	return uint64(uintptr(unsafe.Pointer(w))) * 0x9e3779b97f4a7c15
}
