package qlock

import "github.com/schedsync-go/schedsync/internal/prim"

// MaxSkips is the most times that a lock is passed on over a benched waiter.
const MaxSkips = 256

// A Bench holds, oldest first, the waiters that a lock has skipped. They stay
// asleep. Only the lock's holder may use it, so it needs no lock of its own.
//
//	Node.seat  meaning                               next
//	queued     in the lock's queue                   benched (holder)
//	benched    on the bench                          roused, granted (holder)
//	roused     woken, to queue again                 granted (holder), gone (owner)
//	granted    its owner has the lock                -
//	gone       its owner left it for the holder      -
//
// B1: a lock is freed only if its bench is empty or the first on it is roused.
// That one will take the lock again, and its release looks after the next. So
// nobody is stranded, and one release wakes one waiter.
//
// B2: readers are granted and never roused, since a writer could get between
// two that queue again. Their lock is not freed while it sees one first.
type Bench struct {
	first, last prim.Cell[*Node]
	lastWriter  prim.Cell[*Node] // the last that is not a reader
	passes      prim.Cell[uint64]
}

const (
	queued = iota
	benched
	roused
	granted
	gone
)

// Add benches n, which must be out of the queue, with its owner not yet woken.
// The hand-over that is under way counts as its first skip.
func (b *Bench) Add(n *Node) {
	n.seat.Store(benched)
	n.benched.Set(b.passes.Get() - 1)
	n.behind.Set(nil)
	if last := b.last.Get(); last != nil {
		last.behind.Set(n)
	} else {
		b.first.Set(n)
	}
	b.last.Set(n)
	if !n.Reader.Get() {
		b.lastWriter.Set(n)
	}
}

// PromoteLastReaders moves the readers at the end of the bench to its front.
// The caller must grant them all before it passes the lock on.
func (b *Bench) PromoteLastReaders() {
	writer, last := b.lastWriter.Get(), b.last.Get()
	if writer == nil || writer == last {
		return
	}
	last.behind.Set(b.first.Get())
	b.first.Set(writer.behind.Get())
	writer.behind.Set(nil)
	b.last.Set(writer)
}

// First returns the oldest waiter on the bench, or nil.
func (b *Bench) First() *Node {
	for {
		n := b.first.Get()
		if n == nil || n.seat.Load() != gone {
			return n
		}
		b.dropFirst()
		n.Free()
	}
}

func (b *Bench) dropFirst() {
	if b.first.Get() == b.lastWriter.Get() {
		b.lastWriter.Set(nil)
	}
	behind := b.first.Get().behind.Get()
	b.first.Set(behind)
	if behind == nil {
		b.last.Set(nil)
	}
}

// Skip counts one more hand-over that passes the bench by. It counts nothing,
// and returns the first on the bench, if that one has been skipped enough.
func (b *Bench) Skip() (due *Node) {
	if n := b.First(); n != nil && b.passes.Get()-n.benched.Get() >= MaxSkips {
		return n
	}
	b.passes.Set(b.passes.Get() + 1)
	return nil
}

// Grant gives the lock, as it stands, to n, the first on the bench. It fails if
// n's owner has just gone to queue again, and the caller still holds the lock.
// Readied says that the owner is not running yet.
func (b *Bench) Grant(n *Node) (ok, readied bool) {
	b.dropFirst() // first, as the bench goes with the lock
	if n.seat.CompareAndSwap(benched, granted) {
		return true, n.Wake()
	}
	if n.seat.CompareAndSwap(roused, granted) {
		return true, true
	}
	n.Free()
	return false, false
}

// GrantDue gives the lock to the first on the bench if that has been skipped
// enough. Otherwise it counts a skip and fails.
func (b *Bench) GrantDue(pace *Pace) bool {
	for due := b.Skip(); due != nil; due = b.Skip() {
		step := pace.Leaving()
		if ok, readied := b.Grant(due); ok {
			step.Aside(readied)
			return true
		}
	}
	return false
}

// Rouse upholds B1 for a holder that is about to free the lock. It returns a
// node for the caller to Wake, or nil.
func (b *Bench) Rouse() *Node {
	// A first that goes after this look will take the lock, which is as good.
	// A reader is first only if a writer has just gone that way (B2).
	if n := b.First(); n != nil && !n.Reader.Get() && n.seat.CompareAndSwap(benched, roused) {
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
	// FromBench means that it has the lock, in the last holder's place.
	FromBench
	// Again means that it must queue again, with a new, insistent node.
	Again
)

// Outcome tells n's owner why it was woken. Unless that is AtHead, the owner
// must not use n again.
func (n *Node) Outcome() Outcome {
	switch {
	case n.seat.Load() == queued:
		return AtHead
	case n.seat.CompareAndSwap(roused, gone):
		return Again
	default:
		n.Free()
		return FromBench
	}
}
