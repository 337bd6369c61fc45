package barrier

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A funnel draws tickets in batches, so that parties who arrive together on many
// processors do not take turns at one cache line. It is a tree of the aggregators
// of Roh, Wei, Ruppert, Fatourou, Jayanti and Shun, "Aggregating Funnels for Faster
// Fetch&Add and Queues" (2024), with fanIn ways into each.
//
// Callers at a combiner gather in a batch. Whoever fills or closes it is its leader,
// and draws for all from the level above. The others are its members.
//
// N1: a batch is drawn by one addition, made while all its callers are within their
// calls. So each gets a ticket that it could have drawn alone, and parties may mix
// the two ways freely.
type funnel struct {
	combiners prim.Cell[[]combiner] // as a heap, whose root stands for the counter itself
	firstLeaf prim.Cell[int]
}

const source = 0

// funnelFrom is the fewest parties for which the funnel's extra steps pay.
const funnelFrom = 12

// A combiner serves one batch at a time.
//
//	batch   meaning                     next
//	0       idle                        open (the first caller)
//	open    counts callers and tickets  full (the last caller), closed (the first)
//	full    has fanIn callers           0 (the last to learn its ticket)
//	closed  has fewer, for good         the same
//
// Callers pass by a batch that is full or closed. They still add to its counts, which
// nobody needs any more. The first caller sets closed even on a full batch, which
// cannot have ended, as that caller has yet to learn its ticket.
type combiner struct {
	batch prim.Uint64
	// Hints, for the first caller: when the last batch began, and whether it had company.
	began   prim.Cell[int64]
	crowded prim.Cell[bool]
	_       prim.Pad

	// drawn is the batch's first ticket times fanIn, plus the members that have yet to
	// read it. With none, it is of an earlier batch.
	drawn prim.Uint64
	// passed is a ticket that is known to be released. It may lag, which costs time.
	passed prim.Uint64
	_      prim.Pad
}

// The fields of combiner.batch.
const (
	closed      = 1
	oneCaller   = 2
	ticketShift = 32
)

func callers(batch uint64) uint64 { return uint64(uint32(batch) / oneCaller) }

// linger is how long the first caller waits for others: about fanIn cache misses.
const linger = 500 * time.Nanosecond

func newFunnel(processors int) *funnel {
	leaves := max((processors+fanIn-1)/fanIn, 2)
	inner := (leaves + fanIn - 3) / (fanIn - 1)
	f := new(funnel)
	f.combiners.Set(make([]combiner, inner+leaves))
	f.firstLeaf.Set(inner)
	return f
}

// reviewFunnel decides whether later arrivals use a funnel. Members wait for their
// leader, so each party must have a processor that it is unlikely to lose. About one
// party of each round calls it.
func (s *series) reviewFunnel(parties int) {
	var f *funnel
	if parties >= funnelFrom || prim.Exploring {
		p := preempt.Current()
		if p.Processors() >= max(parties, funnelFrom) && !p.Oversubscribed() && !p.UnderPressure() {
			if s.spareFunnel.Load() == nil {
				s.spareFunnel.Store(newFunnel(p.Processors()))
			}
			f = s.spareFunnel.Load()
		}
	}
	if s.funnel.Load() != f {
		s.funnel.Store(f)
	}
}

// entrance returns the combiner of the caller's P.
func (f *funnel) entrance() int {
	first := f.firstLeaf.Get()
	return first + prim.Proc()/fanIn%(len(f.combiners.Get())-first)
}

func above(i int) int { return (i - 1) / fanIn }

// draw takes n tickets from counter by way of combiner i. It returns the first, and
// where the caller was a member, which is source if nowhere.
func (f *funnel) draw(counter *prim.Uint64, i int, n uint64) (first uint64, joined int) {
	if i == source {
		return counter.Add(n) - n + 1, source
	}
	c, own := &f.combiners.Get()[i], n<<ticketShift|oneCaller
	all := c.batch.Add(own)
	before := all - own
	if before&closed != 0 || callers(before) >= fanIn {
		return f.draw(counter, above(i), n)
	}
	leads := callers(all) == fanIn
	if before == 0 {
		all, leads = c.gather()
	}
	if !leads {
		return c.awaitFirst() + before>>ticketShift, i
	}
	members := callers(all) - 1
	if members == 0 {
		c.batch.Store(0)
	}
	first, joined = f.draw(counter, above(i), all>>ticketShift)
	if members != 0 {
		c.drawn.Store(first*fanIn + members)
	}
	return first + before>>ticketShift, joined
}

// gather is for the first caller. It closes the batch, unless that fills first. It
// waits for that only if parties have lately been arriving together.
func (c *combiner) gather() (all uint64, leads bool) {
	now := prim.Now()
	together := c.crowded.Get() || time.Duration(now-c.began.Get()) < linger
	c.began.Set(now)
	if together {
		wait.Delay(linger)
	}
	all = c.batch.Add(closed)
	c.crowded.Set(callers(all) > 1)
	return all, callers(all) < fanIn
}

// awaitFirst is for a member. The leader needs only a few steps, and none blocks.
func (c *combiner) awaitFirst() uint64 {
	for s := wait.Spin(wait.SharedSpin); c.drawn.Load()%fanIn == 0 && s.Next(); {
	}
	for b := (wait.Backoff{}); c.drawn.Load()%fanIn == 0; {
		b.Next()
	}
	drawn := c.drawn.Add(^uint64(0))
	if drawn%fanIn == 0 {
		c.batch.Store(0)
	}
	return drawn / fanIn
}

// relay tells the batches that the caller led of a release, the largest first.
func (f *funnel) relay(i, joined int, passed uint64) {
	if i != joined {
		f.relay(above(i), joined, passed)
		f.combiners.Get()[i].passed.Store(passed)
	}
}
