package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/observe"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Parker lets one goroutine sleep until another wakes it, like park and
// unpark in Solaris. It holds at most one permit, so an Unpark that comes
// first is not lost. The zero value has no permit. A Parker must not be copied
// after first use.
//
// A call to Unpark synchronizes before the return of the Park that consumes
// the permit.
type Parker struct {
	// Parking chooses what sleeps. Set it before first use.
	Parking preempt.Parking

	occupied prim.Uint32
	parker   wait.Parker
}

// Park waits for the permit and consumes it. It never returns spuriously.
// It panics if another goroutine is parked on p.
func (p *Parker) Park() { p.park(nil) }

// ParkContext is like Park, but returns ctx's error once ctx is done, having
// consumed no permit. If ctx is done already, it leaves the permit alone.
func (p *Parker) ParkContext(ctx context.Context) error {
	if ctx.Err() == nil && p.park(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// Unpark makes the permit available, waking the parked goroutine if there is
// one. Any goroutine may call it, and it never blocks.
func (p *Parker) Unpark() {
	observe.Publish(p)
	p.parker.Unpark()
}

func (p *Parker) park(limit *prim.Limit) bool {
	if p.occupied.Swap(1) != 0 {
		panic("schedsync: two goroutines parked on one Parker")
	}
	unparked := p.parker.Park(wait.Mode{Limit: limit, Durable: true, Parking: p.Parking})
	p.occupied.Store(0)
	if unparked {
		observe.Receive(p)
	}
	return unparked
}
