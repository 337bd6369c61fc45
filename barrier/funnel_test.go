package barrier

import (
	"context"
	"slices"
	"testing"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// funnelled is a Barrier that waits as it would on 64 processors.
type funnelled struct{ *Barrier }

func (f funnelled) Wait(id int) error { return f.WaitContext(context.Background(), id) }

func (f funnelled) WaitContext(ctx context.Context, _ int) error {
	c := coreOf(&f.core)
	s := c.series()
	if err := s.cancelled(ctx); err != nil {
		return err
	}
	if s.spareFunnel.Load() == nil {
		s.spareFunnel.CompareAndSwap(nil, newFunnel(64))
	}
	annotate.Publish(&s.arrivals)
	return c.waitThrough(ctx, s, s.spareFunnel.Load())
}

func TestFunnelDrawsEachTicketOnce(t *testing.T) {
	testkit.Watchdog(t)
	const callers, each = 12, 2000
	for _, processors := range []int{1, 12, 17, 64, 200} {
		var counter prim.Uint64
		f, tickets := newFunnel(processors), make([]uint64, callers*each)
		leaves := len(f.combiners.Get()) - f.firstLeaf.Get()
		testkit.GoN(callers, func(id int) {
			for i := range each {
				tickets[id*each+i], _ = f.draw(&counter, f.firstLeaf.Get()+i/100%leaves, 1)
			}
		})()
		slices.Sort(tickets)
		for i, ticket := range tickets {
			if ticket != uint64(i+1) {
				t.Fatalf("%d processors: ticket %d is in place %d", processors, ticket, i+1)
			}
		}
		for i := range f.combiners.Get() {
			if batch := f.combiners.Get()[i].batch.Load(); batch != 0 {
				t.Errorf("%d processors: combiner %d is left at %#x", processors, i, batch)
			}
		}
	}
}

func TestFunnelComesAndGoesWithTheProcessors(t *testing.T) {
	testkit.Watchdog(t)
	for leaving := range 2 {
		prim.SetHintsOff(true) // as if there were a CPU for each P
		setProcs(t, funnelFrom)
		b := New(funnelFrom)
		s := b.core.Load().series()
		lockstep(t, flat{b}, funnelFrom, 5, nil)
		if prim.SetHintsOff(false); s.funnel.Load() == nil {
			t.Fatal("no funnel with a processor for each party")
		}
		setProcs(t, 1)
		for range leaving {
			b.Leave()
		}
		for s.funnel.Load() != nil {
			lockstep(t, flat{b}, funnelFrom-leaving, 1, nil)
		}
	}
}
