//go:build race

package annotate

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// The detector keeps a clock for each address. Each access uses a byte of the lock.

//go:nocheckptr
func raceAcquire[T any](p *T, a Access) { runtime.RaceAcquire(unsafe.Add(unsafe.Pointer(p), a)) }

//go:nocheckptr
func raceRelease[T any](p *T, a Access) { runtime.RaceReleaseMerge(unsafe.Add(unsafe.Pointer(p), a)) }

// raceRead makes overwriting a lock that is in use a race. It reads the fifth
// byte, to stay clear of Written.
//
//go:nocheckptr
func raceRead(l *Lock) { runtime.RaceRead(unsafe.Add(unsafe.Pointer(l), 4)) }

// Written shows the detector an atomic write to word, so that a plain read of
// it, as in copying the lock, is a race. Only a holder may call it.
func Written(word *uint32) { atomic.AddUint32(word, 0) }
