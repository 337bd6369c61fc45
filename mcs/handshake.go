package mcs

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A HandshakeMutex is a lock that goes to the first waiter that answers. Unlock
// offers it to each in turn, and skips one that does not accept at once, so it
// needs no guess about who is running. A waiter gets the lock after at most 256
// skips; the package documentation has the rules. The zero value is unlocked.
type HandshakeMutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	queue qlock.Skipping
}

// Lock locks m, waiting for as long as it takes.
func (m *HandshakeMutex) Lock() {
	m.observed.Requesting(annotate.Exclusive)
	m.queue.Lock(&handshake, m.Parking)
	m.observed.Acquired(annotate.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *HandshakeMutex) TryLock() bool {
	return m.observed.Tried(annotate.Exclusive, m.queue.TryLock())
}

// Unlock unlocks m. It panics if m is not locked.
func (m *HandshakeMutex) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	m.queue.Unlock(&handshake, "mcs.HandshakeMutex")
}

// Node.Handshake. Both ways out of canGo are CASes, so exactly one side gets
// the lock. A waiter that ends in away or lostIt waits to be woken.
//
//	state   meaning                    next
//	notYet  the waiter polls           canGo (releaser), away (waiter)
//	canGo   the lock is on offer       gotIt (waiter), lostIt (releaser)
//	gotIt   the waiter has the lock    -
//	lostIt  the offer was withdrawn    -
//	away    the waiter will not answer -
const (
	notYet = iota
	canGo
	gotIt
	lostIt
	away
)

var handshake = qlock.Protocol{Wait: answer, Offer: offer}

// answer is the waiter's side.
func answer(n *qlock.Node, spin time.Duration, parking preempt.Parking) {
	for s := wait.Spin(spin); n.Handshake.Load() == notYet; {
		if !s.Next() {
			n.Handshake.CompareAndSwap(notYet, away)
		}
	}
	if !n.Handshake.CompareAndSwap(canGo, gotIt) {
		n.Wait(0, parking)
	}
}

// offer is the releaser's side.
func offer(n *qlock.Node) (taken, readied bool) {
	// A waiter that answers need not wait for us to stop looking at its node.
	n.Share()
	if n.Handshake.CompareAndSwap(notYet, canGo) {
		for s := wait.Spin(qlock.AnswerWithin); n.Handshake.Load() == canGo && s.Next(); {
		}
		if n.Handshake.Load() == gotIt || !n.Handshake.CompareAndSwap(canGo, lostIt) {
			n.Free()
			return true, false
		}
	}
	n.Unshare()
	if n.Unskippable.Get() {
		return true, n.Wake()
	}
	return false, false
}
