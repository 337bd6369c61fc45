package qlock

import "github.com/schedsync-go/schedsync/internal/prim"

// MaxSkips is the most times that a lock is passed on over a passive waiter.
const MaxSkips = 256

// A PassiveSet holds, oldest first, the waiters that a lock has skipped. They
// stay asleep. The term is Dave Dice's. Only the lock's holder may use the set,
// so it needs no lock of its own.
//
//	Node.status  meaning                           next
//	queued       in the lock's queue               skipped (holder)
//	skipped      in the passive set                recalled, granted (holder)
//	recalled     woken, to queue again             granted (holder), gone (owner)
//	granted      its owner has the lock            -
//	gone         its owner left it for the holder  -
//
// B1: a lock is freed only if its set is empty or the first is recalled.
// That one will take the lock again, and its release looks after the next. So
// nobody is stranded, and one release wakes one waiter.
//
// B2: readers are granted and never recalled, since a writer could get between
// two that queue again. Their lock is not freed while it sees one first.
type PassiveSet struct {
	first, last prim.Cell[*Node]
	lastWriter  prim.Cell[*Node] // the last that is not a reader
	passes      prim.Cell[uint64]
}

const (
	queued = iota
	skipped
	recalled
	granted
	gone
)

// Add adds n, which must be out of the queue, with its owner not yet woken.
// The hand-over that is under way counts as its first skip.
func (p *PassiveSet) Add(n *Node) {
	n.status.Store(skipped)
	n.since.Set(p.passes.Get() - 1)
	n.behind.Set(nil)
	if last := p.last.Get(); last != nil {
		last.behind.Set(n)
	} else {
		p.first.Set(n)
	}
	p.last.Set(n)
	if !n.Reader.Get() {
		p.lastWriter.Set(n)
	}
}

// PromoteLastReaders moves the readers at the end of the set to its front.
// The caller must grant them all before it passes the lock on.
func (p *PassiveSet) PromoteLastReaders() {
	writer, last := p.lastWriter.Get(), p.last.Get()
	if writer == nil || writer == last {
		return
	}
	last.behind.Set(p.first.Get())
	p.first.Set(writer.behind.Get())
	writer.behind.Set(nil)
	p.last.Set(writer)
}

// Empty is a quick test that there is nobody to look after (B1).
func (p *PassiveSet) Empty() bool { return p.first.Get() == nil }

// First returns the oldest waiter in the passive set, or nil.
func (p *PassiveSet) First() *Node {
	for {
		n := p.first.Get()
		if n == nil || n.status.Load() != gone {
			return n
		}
		p.dropFirst()
		n.Free()
	}
}

func (p *PassiveSet) dropFirst() {
	if p.first.Get() == p.lastWriter.Get() {
		p.lastWriter.Set(nil)
	}
	behind := p.first.Get().behind.Get()
	p.first.Set(behind)
	if behind == nil {
		p.last.Set(nil)
	}
}

// Skip counts one more hand-over that passes the set by. It counts nothing, and
// returns the first in the set, if that one has been skipped enough.
func (p *PassiveSet) Skip() (due *Node) {
	if n := p.First(); n != nil && p.passes.Get()-n.since.Get() >= MaxSkips {
		return n
	}
	p.passes.Set(p.passes.Get() + 1)
	return nil
}

// Grant gives the lock, as it stands, to n, the first in the set. It fails if
// n's owner has just gone to queue again, and the caller still holds the lock.
// Readied says that the owner is not running yet.
func (p *PassiveSet) Grant(n *Node) (ok, readied bool) {
	p.dropFirst() // first, as the passive set goes with the lock
	if n.status.CompareAndSwap(skipped, granted) {
		return true, n.Wake()
	}
	if n.status.CompareAndSwap(recalled, granted) {
		return true, true
	}
	n.Free()
	return false, false
}

// TakeReader removes and returns the first in the passive set if that is a
// reader, for the caller to admit and Wake (B2). Otherwise it returns nil.
func (p *PassiveSet) TakeReader() *Node {
	n := p.First()
	if n == nil || !n.Reader.Get() {
		return nil
	}
	p.dropFirst()
	return n
}

// GrantDue gives the lock to the first in the set if that has been skipped
// enough. Otherwise it counts a skip and fails.
func (p *PassiveSet) GrantDue() bool {
	for due := p.Skip(); due != nil; due = p.Skip() {
		if ok, readied := p.Grant(due); ok {
			YieldIf(readied)
			return true
		}
	}
	return false
}

// Recall upholds B1 for a holder that is about to free the lock. It returns a
// node for the caller to Wake, or nil.
func (p *PassiveSet) Recall() *Node {
	// A first that goes after this look will take the lock, which is as good.
	// A reader is first only if a writer has just gone that way (B2).
	if n := p.First(); n != nil && !n.Reader.Get() && n.status.CompareAndSwap(skipped, recalled) {
		return n
	}
	return nil
}

// An Outcome is what a woken waiter of a skipping lock has been given.
type Outcome uint8

// The outcomes.
const (
	// AtHead means that the waiter has the lock, and its node is still its own.
	AtHead Outcome = iota
	// FromPassiveSet means that it has the lock, in the last holder's place.
	FromPassiveSet
	// Again means that it must queue again, with a new, unskippable node.
	Again
)

// Outcome tells n's owner why it was woken. Unless that is AtHead, the owner
// must not use n again.
func (n *Node) Outcome() Outcome {
	if n.status.Load() == queued {
		return AtHead
	}
	if n.status.CompareAndSwap(recalled, gone) {
		return Again
	}
	n.Free()
	return FromPassiveSet
}
