package qlock

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Node is one acquisition's place in a queue. Its owner waits on it alone.
type Node struct {
	// Next is the node behind, once that has linked itself.
	Next prim.Pointer[Node]
	// Handshake is for the handshaking lock, and 0 in a new node.
	Handshake prim.Uint32
	// Unskippable is set for a waiter that was skipped before, and may not be again.
	Unskippable prim.Cell[bool]
	// Reader is for the reader-writer lock, and false in a new node.
	Reader prim.Cell[bool]
	// Ticket is for the ticket lock.
	Ticket prim.Cell[uint64]
	// Context is the owner's context block, for the locks that consult one.
	Context preempt.Context
	SleepFlag

	sharers prim.Uint32 // see Share
	parker  wait.Parker

	status prim.Uint32 // see PassiveSet
	behind prim.Cell[*Node]
	since  prim.Cell[uint64] // PassiveSet.passes at the time

	_ [40]byte // to 256 bytes on 64-bit targets, so that nodes share no cache line
}

var nodes prim.Pool[Node]

// NewNode returns a node that is in no queue and has no wake-up pending.
func NewNode() *Node { return nodes.Get() }

// Share makes n survive until two calls of Free.
func (n *Node) Share() { n.sharers.Store(1) }

// Unshare undoes Share, if nobody can have called Free yet.
func (n *Node) Unshare() { n.sharers.Store(0) }

// Free recycles n, which nobody else may still reach.
func (n *Node) Free() {
	if n.sharers.Load() != 0 && n.sharers.Swap(0) != 0 {
		return
	}
	if n.Next.Load() != nil {
		n.Next.Store(nil)
	}
	if n.Handshake.Load() != 0 {
		n.Handshake.Store(0)
	}
	if n.status.Load() != queued {
		n.status.Store(queued)
	}
	n.Unskippable.Set(false)
	n.Reader.Set(false)
	nodes.Put(n)
}

// Wake ends the owner's Wait. The result is that of wait.Parker.Unpark.
func (n *Node) Wake() (readied bool) { return n.parker.Unpark() }

// Wait spins for up to spin, and then sleeps, until Wake.
func (n *Node) Wait(spin time.Duration, parking preempt.Parking) {
	n.Await(&n.parker, wait.Mode{Spin: spin, Parking: parking})
}

// Woken ends the wait, without blocking, if Wake has been called.
func (n *Node) Woken() bool { return n.parker.Take() }

// Budget returns how long n's owner should spin in a lock that skips.
func (n *Node) Budget() time.Duration {
	if n.Unskippable.Get() {
		return Budget()
	}
	return SkippableBudget()
}

// WaitVisibly is Wait for an owner that declares its sleep in its Context. That must
// be UnpreemptableSelf from before the node is queued.
//
// The owner keeps no heartbeat. A spin is over before a missing one could be told
// from a late one, and each costs the releaser a cache miss.
func (n *Node) WaitVisibly(spin time.Duration, parking preempt.Parking) {
	if n.parker.Poll(spin) {
		return
	}
	if n.Context.Suspend() {
		n.Wait(0, parking)
		return
	}
	for s := (wait.Backoff{}); !n.Woken(); { // claimed, so Wake is the releaser's next step
		s.Next()
	}
}
