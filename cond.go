package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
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

	// waiting is 1 if the wait.Queue of its address may have waiters. It is
	// written under that queue's lock. A waiter sets it before it unlocks L, so
	// whoever then changes the condition under L sees it.
	waiting prim.Word
	home    prim.Word // see checkCopy
}

// NewCond returns a Cond with Locker l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, sleeps until Signal or Broadcast wakes it, and locks c.L
// again. The condition may have changed by then, so call Wait in a loop.
func (c *Cond) Wait() { c.wait(nil) }

// WaitContext is like Wait, but returns ctx's error once ctx is done. Either
// way it returns with c.L held. A call that returns an error has consumed no
// Signal. If ctx is done already, it returns without unlocking c.L.
func (c *Cond) WaitContext(ctx context.Context) error {
	if ctx.Err() == nil && c.wait(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// Signal wakes the goroutine that has waited longest on c, if there is one.
// The caller may hold c.L, but need not.
func (c *Cond) Signal() { c.wake(false) }

// Broadcast wakes all goroutines that wait on c.
// The caller may hold c.L, but need not.
func (c *Cond) Broadcast() { c.wake(true) }

func (c *Cond) wait(limit *prim.Limit) (woken bool) {
	c.checkCopy()
	w := wait.NewWaiter()
	q := wait.Lock(&c.waiting)
	q.PushBack(w)
	if c.waiting.Load() == 0 {
		c.waiting.Store(1)
	}
	q.Unlock()

	c.unlockL(w)
	woken = w.Sleep(wait.Mode{Limit: limit, Durable: true}) || !wait.Withdraw(&c.waiting, w)
	w.Free()
	c.L.Lock()
	return woken
}

// unlockL unlocks c.L. If that panics, w must not stay to swallow a Signal.
func (c *Cond) unlockL(w *wait.Waiter) {
	unlocked := false
	defer func() {
		if !unlocked && !wait.Withdraw(&c.waiting, w) {
			c.Signal()
		}
	}()
	c.L.Unlock()
	unlocked = true
}

func (c *Cond) wake(all bool) {
	c.checkCopy()
	if c.waiting.Load() == 0 {
		return
	}
	q := wait.Lock(&c.waiting)
	if all || q.Len() <= 1 {
		c.waiting.Store(0)
		q.WakeAll()
		return
	}
	w := q.PopFront()
	q.Unlock()
	w.Wake()
}

// checkCopy panics if c has moved since first use. It keeps a digest of the
// address, as a pointer to itself would keep finalizers from running.
func (c *Cond) checkCopy() {
	here := uint32(prim.Hash(&c.waiting)>>32) | 1
	if c.home.Load() != here && !c.home.CompareAndSwap(0, here) && c.home.Load() != here {
		panic("sync.Cond is copied") // as sync words it, for callers that match it
	}
}

// noCopy makes go vet report copies of the struct that holds it.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}
