package rw

import (
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/preempt"
)

// Readers that hold the lock share the head node, and are counted in
// core.group. The one that takes the count to zero releases the lock, so none
// needs a node of its own, and none can be skipped once it is in.
//
//	group bits  meaning
//	ushering    one member, the usher, is admitting waiting readers
//	again       and must look once more before it stops
//	crowded     the bench is not empty, so newcomers must queue
//	the rest    members: readers, and guests that are there only to usher
//
// W1: there are members only while no writer holds the lock. Only a holder
// raises their number from zero.
//
// W2: a reader that links behind the head then looks at the group, and whoever
// opens a group then looks behind the head. So one of them admits it.
const (
	ushering = 1 << iota
	again
	crowded
	member
)

func (c *core) tryRLock() bool {
	if c.queue.IsLast(c.head.Load()) && c.join(crowded) {
		return true
	}
	n := c.queue.TryJoin()
	if n != nil {
		c.head.Store(n)
		c.open(nil)
	}
	return n != nil
}

func (c *core) rLock(parking preempt.Parking) {
	if c.tryRLock() {
		return
	}
	for insistent := false; !c.queueAsReader(insistent, parking); {
		insistent = true
	}
}

// queueAsReader fails if the caller was skipped and must queue again.
func (c *core) queueAsReader(insistent bool, parking preempt.Parking) bool {
	n := qlock.NewWaiter(insistent)
	n.Reader.Set(true)
	ahead, spin := c.queue.Join(n)
	if ahead == nil {
		c.head.Store(n)
		c.open(nil)
		return true
	}
	if ahead == c.head.Load() && c.join(0) { // W2
		c.summonUsher()
		c.leave()
	}
	n.WaitVisibly(spin, parking)
	outcome := n.Outcome()
	if outcome == qlock.AtHead { // the usher took it out of the queue
		n.Free()
	}
	return outcome != qlock.Again
}

// join adds a member, unless there is no group or it has one of the bits.
func (c *core) join(unless uint64) bool {
	for g := c.group.Load(); g >= member && g&unless == 0; g = c.group.Load() {
		if c.group.CompareAndSwap(g, g+member) {
			return true
		}
	}
	return false
}

func (c *core) leave() {
	if c.drop() {
		c.release()
	}
}

// drop removes a member, and reports whether it was the last.
func (c *core) drop() (last bool) {
	for {
		g := c.group.Load()
		qlock.MustHold(g >= member, "rw.Mutex")
		if c.group.CompareAndSwap(g, g-member) {
			return g < 2*member
		}
	}
}

// open starts a group with the caller, who holds the lock, as its member and
// usher. If chosen is not nil, it is a reader behind the head that goes first.
func (c *core) open(chosen *qlock.Node) {
	if chosen == nil && c.bench.First() == nil {
		c.group.Store(member)
		if c.head.Load().Next.Load() != nil { // W2, unless the group is ushering already
			c.summonUsher()
		}
		return
	}
	c.group.Store(member | ushering | crowded)
	if chosen != nil {
		c.admit(chosen)
	}
	c.usher()
}

// summonUsher makes sure that an usher looks at the queue. The caller is a member.
func (c *core) summonUsher() {
	for {
		g := c.group.Load()
		if g&ushering != 0 && c.group.CompareAndSwap(g, g|again) {
			return
		}
		if g&ushering == 0 && c.group.CompareAndSwap(g, g|ushering) {
			c.usher()
			return
		}
	}
}

// usher admits readers until it has answered every summons.
func (c *core) usher() {
	for {
		c.admitWaiting()
		var crowd uint64
		if c.bench.First() != nil {
			crowd = crowded
		}
		g := c.group.Load()
		for ; g&again == 0; g = c.group.Load() {
			if c.group.CompareAndSwap(g, g&^(ushering|crowded)|crowd) {
				return
			}
		}
		c.group.Add(^uint64(again - 1))
	}
}

// admitWaiting admits the readers at the front of the bench, and then those at
// the front of the queue, as far as the bench may still be skipped. Sleepers are
// admitted too: a member may be waiting for them.
func (c *core) admitWaiting() {
	for n := c.bench.First(); n != nil && n.Reader.Get(); n = c.bench.First() {
		c.group.Add(member)
		if ok, _ := c.bench.Grant(n); !ok {
			c.drop() // never the last, as the usher is a member
		}
	}
	head := c.head.Load()
	for n := head.Next.Load(); n != nil && n.Reader.Get() && c.bench.Skip() == nil; n = head.Next.Load() {
		c.admit(n)
	}
}

// admit makes a member of n, which is behind the head.
func (c *core) admit(n *qlock.Node) {
	c.queue.Remove(c.head.Load(), n)
	c.group.Add(member)
	n.Wake()
}
