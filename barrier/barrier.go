package barrier

import (
	"context"
	"math"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Barrier releases its parties each time that all have arrived. Any goroutine
// may act as a party. If more arrive than there are parties, the surplus belong
// to later rounds, in the order of their arrival. Create one with [New]; the
// methods of a zero Barrier panic.
type Barrier struct{ core prim.Pointer[central] }

// central is the core of a Barrier.
type central struct {
	roster     prim.Pointer[roster] // the newest
	departures byte                 // the address of Leave's edges, which outlast a Reset
	base
}

// New returns a Barrier for n parties. It panics if n is less than 1.
func New(n int, options ...Option) *Barrier {
	c := new(central)
	c.init(configure(n, options))
	c.roster.Store(newRoster(new(series), uint64(n), nil))
	b := new(Barrier)
	b.core.Store(c)
	return b
}

// Wait waits until all parties have arrived, and returns nil. If the barrier is
// broken or breaks first, it returns an error that matches [ErrBroken].
func (b *Barrier) Wait() error {
	return coreOf(&b.core).wait(nil) //nolint:staticcheck // nil is no context
}

// WaitContext is like Wait, but if ctx is done before the round ends, it breaks
// the barrier and returns ctx's error.
func (b *Barrier) WaitContext(ctx context.Context) error {
	c := coreOf(&b.core)
	if err := c.series().cancelled(ctx); err != nil {
		return err
	}
	return c.wait(ctx)
}

// Join adds a party, from the first round that is not yet complete. A round whose
// parties have all arrived does not wait for it, even if that round has yet to end.
func (b *Barrier) Join() { coreOf(&b.core).resize(+1) }

// Leave removes a party from the first round that is not yet complete, for which
// that party must not have arrived. All that it did synchronizes before that
// round's end. If the round lacked only that party, Leave completes it, and may
// be the one to call the action. Leave panics, and changes nothing, if there is
// only one party.
func (b *Barrier) Leave() {
	c := coreOf(&b.core)
	annotate.Publish(&c.departures)
	s := c.resize(-1)
	// Left to the waiters, a complete round could be undone by a later Break.
	c.advance(s, released(s.state.Load())+1)
}

// Break makes current and later waits fail with [ErrBroken], until Reset. A party
// that cannot go on should call it, so that the others do not wait for ever.
func (b *Barrier) Break() { b.BreakWithError(nil) }

// BreakWithError is like Break, but the error of a wait also matches err under [errors.Is]. If the
// barrier is broken already, it keeps its first cause. With a nil err it is Break.
func (b *Barrier) BreakWithError(err error) { coreOf(&b.core).series().abort(err) }

// Reset makes the barrier as new, with its current number of parties. Those who
// are waiting get [ErrBroken].
func (b *Barrier) Reset() {
	c, next := coreOf(&b.core), new(series)
	for {
		// The new series comes first, so that a party can wait again as soon as
		// it has its error.
		old := c.roster.Load()
		if c.roster.CompareAndSwap(old, newRoster(next, old.parties.Get(), nil)) {
			old.series.Get().abort(errReset)
			return
		}
	}
}

func (c *central) series() *series { return c.roster.Load().series.Get() }

// resize changes the number of parties, and returns the series in which it did.
func (c *central) resize(delta int64) *series {
	for {
		old := c.roster.Load()
		parties := int64(old.parties.Get()) + delta
		if parties < 1 {
			panic("barrier: Leave would leave fewer than one party")
		}
		old.settle()
		if r := newRoster(old.series.Get(), uint64(parties), old); c.roster.CompareAndSwap(old, r) {
			r.trim()
			return r.series.Get()
		}
	}
}

// parties returns the latest number of parties, as a hint.
func (c *central) parties() int { return int(c.roster.Load().parties.Get()) }

// toCome returns about how many parties the round after state lacks.
func (c *central) toCome(s *series, state uint64) int {
	return max(c.parties()-int(s.arrived.Load()-released(state)), 0)
}

// size returns the size of the round after state, if it is complete and ticket
// belongs to it. Otherwise it returns 0, as it may if state is out of date or s
// is about to be broken by Reset: whoever does that wakes the waiters.
func (c *central) size(s *series, state, ticket uint64) uint64 {
	arrived := s.arrived.Load() // first (J1)
	r := c.roster.Load()
	if state&acting != 0 || r.series.Get() != s {
		return 0
	}
	size := r.sizeAfter(released(state))
	if last := released(state) + size; arrived < last || ticket > last {
		return 0
	}
	return size
}

// wait draws a ticket, so no count is ever reset. Any party of a complete round
// may end it. Usually that is the last, but a round can also be made of surplus
// arrivals, who look when the release of the round before wakes them.
func (c *central) wait(ctx context.Context) error {
	s := c.series()
	annotate.Publish(&s.arrivals)
	if f := s.funnel.Load(); f != nil {
		return c.waitThrough(ctx, s, f)
	}
	ticket := s.arrived.Add(1)
	if c.advance(s, ticket) {
		return s.result(ticket)
	}
	// While it spins, a party leaves the end of the round to the last one, which
	// has the cache line.
	at := standing{parties: c.parties(), first: ticket == released(s.state.Load())+1}
	if at.first {
		s.reviewFunnel(at.parties)
	}
	defer c.spinner.end(c.spinner.begin(at))
	c.spinner.spin(at, func() int {
		if state := s.state.Load(); !over(state, ticket) {
			return c.toCome(s, state)
		}
		return -1
	})
	return c.sleep(ctx, s, ticket)
}

// waitThrough is wait for a party that draws its ticket through a funnel, and hears
// of the release that way too.
func (c *central) waitThrough(ctx context.Context, s *series, f *funnel) error {
	entrance := f.entrance()
	ticket, joined := f.draw(&s.arrived, entrance, 1)
	ended := joined == source && c.advance(s, ticket)
	// Finding out who is first would take the very cache miss that the funnel saves.
	at := standing{parties: c.parties()}
	at.first = prim.OneIn(uint32(min(at.parties, math.MaxInt32)))
	if at.first {
		s.reviewFunnel(at.parties)
	}
	var passed uint64
	if ended {
		passed = released(s.state.Load())
	} else {
		polls := 0
		defer c.spinner.end(c.spinner.begin(at))
		c.spinner.spin(at, func() int {
			polls++
			if joined == source || polls%sourceEvery == 0 {
				passed = released(s.state.Load())
			} else {
				passed = f.combiners.Get()[joined].passed.Load()
			}
			if passed >= ticket {
				return -1
			}
			return at.parties - 1
		})
	}
	if passed < ticket {
		return c.sleep(ctx, s, ticket)
	}
	f.relay(entrance, joined, passed)
	annotate.Receive(&s.releases)
	return nil
}

// sleep waits until ticket is over, and ends its round if nobody else does.
func (c *central) sleep(ctx context.Context, s *series, ticket uint64) error {
	ready := func() bool {
		state := s.state.Load()
		return over(state, ticket) || c.size(s, state, ticket) != 0
	}
	for !c.advance(s, ticket) {
		c.spinner.leaving()
		if !s.waiters.sleep(ctx, c.parking, ready) {
			return s.giveUp(ctx, ticket)
		}
	}
	return s.result(ticket)
}

// advance ends ticket's round if it can, and reports whether ticket is over.
func (c *central) advance(s *series, ticket uint64) bool {
	for {
		state := s.state.Load()
		if over(state, ticket) {
			return true
		}
		size := c.size(s, state, ticket)
		if size == 0 {
			return false
		}
		annotate.Receive(&c.departures)
		s.release(state, size, c.action)
	}
}
