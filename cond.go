package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/cond"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Cond is a condition variable, like [sync.Cond], whose waits can be
// cancelled. A Cond must not be copied after first use.
//
// A call to Signal or Broadcast synchronizes before any Wait that it unblocks.
// Waiters are woken in the order in which they began to wait, and never
// spuriously. A waiter that has returned may zero the Cond, even if the call that
// woke it has not returned.
type Cond struct {
	_ noCopy

	// L is held while observing or changing the condition.
	L Locker

	core cond.Cond
}

// NewCond returns a Cond with Locker l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, sleeps until Signal or Broadcast wakes it, and locks c.L
// again. The condition may have changed by then, so call Wait in a loop.
// If c.L.Unlock panics, all waiters are woken, so that no Signal is lost.
func (c *Cond) Wait() {
	ws := c.core.Waiters()
	m, usual := c.L.(*Mutex)
	var place uint64
	if usual && !annotate.Enabled {
		place = ws.EnterHolding(&m.core)
	} else {
		_, isRW := c.L.(*RWMutex)
		place = ws.Enter(c.L, usual || isRW)
	}
	if place != 0 {
		ws.List.Sleep()
		ws.Leave(place)
	} else {
		ws.SleepQueued(c.L, nil)
	}
	if m, ok := c.L.(*Mutex); ok {
		m.Lock() // inlines
	} else {
		c.L.Lock()
	}
}

// WaitContext is like Wait, but returns ctx's error once ctx is done. Either
// way it returns with c.L held. A call that returns an error has consumed no
// Signal. If ctx is done already, it returns without unlocking c.L.
func (c *Cond) WaitContext(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	woken := c.core.Waiters().SleepQueued(c.L, prim.Until(ctx))
	c.L.Lock()
	if woken {
		return nil
	}
	return ctx.Err()
}

// Signal wakes the goroutine that has waited longest on c, if there is one.
// The caller may hold c.L, but need not.
func (c *Cond) Signal() { c.core.Wake(false) }

// Broadcast wakes all goroutines that wait on c.
// The caller may hold c.L, but need not.
func (c *Cond) Broadcast() { c.core.Wake(true) }

// noCopy makes go vet report copies of the struct that holds it.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}
