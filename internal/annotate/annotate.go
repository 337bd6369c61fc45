// Package annotate tells the race detector, the deadlock finder of the debug build
// and the schedsync command's probe what each lock does.
//
// The library's atomics are hidden from the detector, so these calls are the
// only edges it sees. Without any they compile to nothing, but still spend
// inlining budget unless guarded by Enabled.
package annotate

import (
	"github.com/schedsync-go/schedsync/internal/finding"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// Enabled reports whether anything observes.
const Enabled = rt.Race || Watched

// An Access is a way to hold a lock.
type Access uint8

// The accesses.
const (
	Exclusive Access = iota
	Shared
	// Upgradable is Shared, but excludes others of its kind.
	Upgradable
	// Write is Exclusive, for a lock that has readers too. It is released as Exclusive.
	Write
)

// Requesting notes that the caller is about to wait for the lock, for as long as
// it takes. Acquired follows.
func (l *Lock) Requesting(a Access) { l.RequestingUntil(a, nil) }

// RequestingUntil is Requesting for a wait that may give up. Tried follows.
func (l *Lock) RequestingUntil(a Access, limit *prim.Limit) {
	if Enabled {
		raceRead(l)
		l.Request(a, endOf(limit))
	}
}

func endOf(limit *prim.Limit) finding.How {
	switch {
	case limit == nil:
		return 0
	case limit.IsTimeout():
		return finding.Bounded
	}
	return finding.Cancellable
}

// Acquired notes that the caller holds the lock.
func (l *Lock) Acquired(a Access) { l.Tried(a, true) }

// Tried notes the end of an attempt, and returns acquired. A holder follows
// every earlier writer, and a writer follows every earlier reader too. Upgradable
// readers follow each other.
func (l *Lock) Tried(a Access, acquired bool) bool {
	if Enabled {
		if acquired {
			raceRead(l)
			raceAcquire(l, Exclusive)
			if a == Exclusive || a == Write {
				raceAcquire(l, Shared)
			}
			if a != Shared {
				raceAcquire(l, Upgradable)
			}
		}
		l.Result(a, acquired)
	}
	return acquired
}

// Releasing notes that the caller is about to release the lock.
func (l *Lock) Releasing(a Access) {
	if Enabled {
		l.Release()
		raceRead(l)
		raceRelease(l, a)
	}
}

// Publish makes all that the caller did so far precede any later Receive of p.
func Publish[T any](p *T) { raceRelease(p, Exclusive) }

// Receive completes the edge from each earlier Publish of p.
func Receive[T any](p *T) { raceAcquire(p, Exclusive) }
