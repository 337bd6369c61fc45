package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Cond is a condition variable, like [sync.Cond], whose waits can be
// cancelled. A Cond must not be copied after first use.
//
// A call to Signal or Broadcast synchronizes before any Wait that it unblocks.
// Waiters are woken in the order in which they began to wait, and never
// spuriously.
type Cond struct {
	_ noCopy

	// L is held while observing or changing the condition.
	L Locker

	waiters prim.Ref[condWaiters] // made by the first wait
	home    prim.Word             // see checkCopy
}

// NewCond returns a Cond with Locker l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, sleeps until Signal or Broadcast wakes it, and locks c.L
// again. The condition may have changed by then, so call Wait in a loop.
// If c.L.Unlock panics, all waiters are woken, so that no Signal is lost.
func (c *Cond) Wait() {
	// Sleeping in this frame saves a return, which is slow after a switch.
	if ws := c.ready(); ws.enter(c.L) {
		ws.line.Sleep()
	} else {
		ws.sleepInQueue(c.L, nil)
	}
	c.L.Lock()
}

// WaitContext is like Wait, but returns ctx's error once ctx is done. Either
// way it returns with c.L held. A call that returns an error has consumed no
// Signal. If ctx is done already, it returns without unlocking c.L.
func (c *Cond) WaitContext(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	woken := c.ready().sleepInQueue(c.L, prim.Until(ctx))
	c.L.Lock()
	if woken {
		return nil
	}
	return ctx.Err()
}

// Signal wakes the goroutine that has waited longest on c, if there is one.
// The caller may hold c.L, but need not.
func (c *Cond) Signal() { c.wake(1) }

// Broadcast wakes all goroutines that wait on c.
// The caller may hold c.L, but need not.
func (c *Cond) Broadcast() { c.wake(everyone) }

// ready returns c's waiters, for a caller that is about to be one.
func (c *Cond) ready() *condWaiters {
	c.checkCopy()
	if c.waiters.Load() == nil {
		c.waiters.CompareAndSwap(nil, newCondWaiters())
	}
	return c.waiters.Load()
}

func (c *Cond) wake(most uint32) {
	c.checkCopy()
	if ws := c.waiters.Load(); ws != nil {
		ws.wake(most)
	}
}

// checkCopy panics if c has moved since first use. It keeps a digest of the
// address, as a pointer to itself would keep finalizers from running.
func (c *Cond) checkCopy() {
	here := uint32(prim.Hash(&c.home)>>32) | 1
	if c.home.Load() != here && !c.home.CompareAndSwap(0, here) && c.home.Load() != here {
		panic("sync.Cond is copied") // as sync words it, for callers that match it
	}
}

// noCopy makes go vet report copies of the struct that holds it.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}
