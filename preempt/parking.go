package preempt

import "strconv"

// Parking says what goes to sleep when a waiter stops spinning.
type Parking uint8

const (
	// Goroutine parks the goroutine and frees its thread. It is the default,
	// and the faster choice unless the goroutine is bound to its thread.
	Goroutine Parking = iota

	// Thread parks the thread on a futex, which is faster for goroutines that
	// called runtime.LockOSThread. The runtime cannot detect a deadlock that
	// includes such a sleeper.
	//
	// At most 256 threads of a process sleep this way. Further waiters park as
	// with Goroutine, as do all off Linux and in a testing/synctest bubble.
	Thread
)

// String returns the name of the constant.
func (p Parking) String() string {
	switch p {
	case Goroutine:
		return "Goroutine"
	case Thread:
		return "Thread"
	}
	return "Parking(" + strconv.Itoa(int(p)) + ")"
}
