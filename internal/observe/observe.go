// Package observe tells the race detector what each lock promises.
//
// The library's atomics are hidden from the detector, so these calls are the
// only edges it sees. Guard them with Enabled, which costs inlined fast paths
// nothing when it is false.
package observe

import "github.com/schedsync-go/schedsync/internal/rt"

// Enabled reports whether anything observes.
const Enabled = rt.Race

// A Lock stands for the lock whose first field it is. It takes no space.
type Lock struct{}

// An Access is a way to hold a lock.
type Access uint8

// The accesses.
const (
	Exclusive Access = iota
	Shared
)

// Requesting notes that the caller is about to wait for the lock.
func (l *Lock) Requesting(Access) { raceRead(l) }

// Tried notes the end of an attempt, and returns acquired.
func (l *Lock) Tried(a Access, acquired bool) bool {
	if acquired {
		l.Acquired(a)
	}
	return acquired
}

// Acquired notes that the caller holds the lock. It follows every earlier
// writer, and a writer follows every earlier reader too.
func (l *Lock) Acquired(a Access) {
	raceRead(l)
	raceAcquire(l, Exclusive)
	if a == Exclusive {
		raceAcquire(l, Shared)
	}
}

// Releasing notes that the caller is about to release the lock.
func (l *Lock) Releasing(a Access) {
	raceRead(l)
	raceRelease(l, a)
}

// Publish makes all that the caller did so far precede any later Receive of p.
func Publish[T any](p *T) { raceRelease(p, Exclusive) }

// Receive completes the edge from each earlier Publish of p.
func Receive[T any](p *T) { raceAcquire(p, Exclusive) }
