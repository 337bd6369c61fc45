package qlock

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Queue is the list of Mellor-Crummey and Scott. Its first node, the head,
// stands for the holder, and the lock is free if it has none.
//
// Joining takes two steps: a swap of the tail, which fixes the order, and a
// link from the predecessor. Q1: a node is not recycled while a link to it is
// still to come, since Vacate and Remove fail or wait until it has come.
type Queue struct {
	tail prim.Pointer[Node]
}

// Join puts n last. It returns the node ahead, or nil if n is the head, and how
// long n should spin, as budget says. The node ahead may be recycled at any time.
func (q *Queue) Join(n *Node, budget func() time.Duration) (ahead *Node, spin time.Duration) {
	ahead = q.tail.Swap(n)
	if ahead != nil {
		asleep := ahead.asleep.Load() != 0 // first, as the link lets ahead be recycled (Q1)
		ahead.Next.Store(n)
		if !asleep {
			spin = budget()
		}
	}
	return ahead, spin
}

// TryJoin returns a new head if the queue is empty, or else nil.
func (q *Queue) TryJoin() *Node {
	if q.tail.Load() != nil {
		return nil
	}
	n := NewNode()
	if !q.tail.CompareAndSwap(nil, n) {
		n.Free()
		return nil
	}
	return n
}

// Last returns the node that nobody has joined behind, or nil if q is empty.
func (q *Queue) Last() *Node { return q.tail.Load() }

// Vacate frees the lock and its head, unless somebody has joined behind.
func (q *Queue) Vacate(head *Node) bool {
	if head.Next.Load() != nil || !q.tail.CompareAndSwap(head, nil) {
		return false
	}
	head.Free()
	return true
}

// Remove takes n, which directly follows head, out of the queue.
func (q *Queue) Remove(head, n *Node) {
	head.Next.Store(nil) // before head can be the tail again
	if n.Next.Load() != nil || !q.tail.CompareAndSwap(n, head) {
		head.Next.Store(n.AwaitNext())
	}
}

// AwaitNext returns the node behind n, which is known to have joined.
func (n *Node) AwaitNext() *Node {
	for s := (wait.Backoff{}); ; s.Next() {
		if next := n.Next.Load(); next != nil {
			return next
		}
	}
}
