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
//	admitting   one member, the admitter, is admitting waiting readers
//	again       and must look once more before it stops
//	hasPassive  the passive set is not empty, so newcomers must queue
//	the rest    members: readers, and releasers that are there only to admit others
//
// W1: there are members only while no writer holds the lock. Only a holder
// raises their number from zero.
//
// W2: a reader that links behind the head then looks at the group, and whoever
// opens a group then looks behind the head. So one of them admits it.
//
// W3: adjacent readers that wait are admitted together, asleep or not, since a
// member may be waiting for the others. The end of the passive set is adjacent to
// the front of the queue. This costs wake-ups that skipping would have saved.
//
// W4: an admitter wakes the last reader that it admits only when it is done with
// the lock. Until then that reader is inside RLock, so nobody may reuse the lock
// (R1 in package qlock).
const (
	admitting = 1 << iota
	again
	hasPassive
	member
)

func (c *core) tryRLock() bool {
	if c.head.Load() == c.queue.Last() && c.join(hasPassive) {
		return true
	}
	n := c.queue.TryJoin()
	if n != nil {
		c.open(n)
	}
	return n != nil
}

func (c *core) rLock(parking preempt.Parking) {
	if c.tryRLock() {
		return
	}
	n := qlock.NewWaiter(false)
	n.Reader.Set(true)
	ahead, spin := c.queue.Join(n, qlock.Budget)
	if ahead == nil {
		c.open(n)
		return
	}
	if ahead == c.head.Load() && c.join(0) { // W2
		c.requestAdmission()
		c.leave()
	}
	n.WaitVisibly(spin, parking)
	n.Free() // an admitter took it out of the queue or out of the passive set (B2)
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

// open starts a group for a reader that found the lock free, and queued head.
func (c *core) open(head *qlock.Node) {
	c.head.Store(head)
	if c.passive.First() != nil {
		a := admitter{core: c}
		a.gather(true) // whoever freed the lock counted the skip
		a.wake()
		return
	}
	c.group.Store(member)
	if head.Next.Load() != nil { // W2
		c.requestAdmission()
	}
}

// requestAdmission makes sure that an admitter looks at the queue. The caller is
// a member.
func (c *core) requestAdmission() {
	for {
		g := c.group.Load()
		if g&admitting != 0 && c.group.CompareAndSwap(g, g|again) {
			return
		}
		if g&admitting == 0 && c.group.CompareAndSwap(g, g|admitting) {
			a := admitter{core: c}
			a.admit()
			a.wake()
			return
		}
	}
}

// handToReaders passes the lock from a releaser to a new group, which has at
// least one reader that waits. Skipping is as for gather.
func (c *core) handToReaders(skipping bool) {
	a := admitter{core: c}
	a.gather(skipping)
	c.drop() // not the last, as one member has yet to be woken
	a.wake()
}

// An admitter is the member of a group that admits waiting readers.
type admitter struct {
	*core
	unwoken *qlock.Node // the reader that it admitted last (W4)
}

// add makes n's owner a member, and wakes the one before.
func (a *admitter) add(n *qlock.Node) {
	a.group.Add(member)
	a.wake()
	a.unwoken = n
}

// wake wakes the reader that was admitted last, if any.
func (a *admitter) wake() {
	if a.unwoken != nil {
		a.unwoken.Wake()
	}
}

// gather starts a group with the caller, who holds the lock, as its member and
// admitter. Skipping says that the hand-over has been counted as a skip of the
// passive set.
func (a *admitter) gather(skipping bool) {
	a.group.Store(member | admitting | hasPassive)
	if skipping {
		a.admitRun()
	}
	a.admit()
}

// admit admits readers until it has answered every request.
func (a *admitter) admit() {
	for {
		a.admitWaiting()
		var passiveBit uint64
		if a.passive.First() != nil {
			passiveBit = hasPassive
		}
		g := a.group.Load()
		for ; g&again == 0; g = a.group.Load() {
			if a.group.CompareAndSwap(g, g&^(admitting|hasPassive)|passiveBit) {
				return
			}
		}
		a.group.Add(^uint64(again - 1))
	}
}

// admitWaiting admits the readers at the front of the passive set, and then those
// at the front of the queue, as long as the passive set may still be skipped.
func (a *admitter) admitWaiting() {
	a.admitSkipped()
	head := a.head.Load()
	for n := head.Next.Load(); n != nil && n.Reader.Get() && a.passive.Skip() == nil; n = head.Next.Load() {
		a.admitRun()
	}
}

// admitSkipped admits the readers at the front of the passive set.
func (a *admitter) admitSkipped() {
	for n := a.passive.TakeReader(); n != nil; n = a.passive.TakeReader() {
		a.add(n)
	}
}

// admitRun admits the readers that are now at the front of the queue and at the
// end of the passive set (W3), for a skip that has been counted.
func (a *admitter) admitRun() {
	head, last := a.head.Load(), a.queue.Last()
	for n := head; n != last; {
		first := n == head
		n = head.AwaitNext()
		if !n.Reader.Get() {
			break
		}
		if !first {
			a.passive.Skip() // a long run makes the passive set due sooner, but is never cut
		}
		a.queue.Remove(head, n)
		a.add(n)
	}
	a.passive.PromoteLastReaders()
	a.admitSkipped()
}
