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
	// L is held while observing or changing the condition.
	L Locker

	// waiting is 1 if the wait.Queue of its address has waiters. It is written
	// under that queue's lock. A waiter sets it before it unlocks L, so whoever
	// then changes the condition under L sees it.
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
	c.unlockQueue(q)

	c.unlockL(w)
	woken = w.Sleep(wait.Mode{Limit: limit, Durable: true}) || !c.withdraw(w)
	w.Free()
	c.L.Lock()
	return woken
}

// unlockL unlocks c.L. If that panics, w must not stay to swallow a Signal.
func (c *Cond) unlockL(w *wait.Waiter) {
	unlocked := false
	defer func() {
		if !unlocked && !c.withdraw(w) {
			c.Signal()
		}
	}()
	c.L.Unlock()
	unlocked = true
}

// withdraw removes w. If a waker has picked w already, it consumes that
// wake-up and fails.
func (c *Cond) withdraw(w *wait.Waiter) bool {
	q := wait.Lock(&c.waiting)
	removed := q.Remove(w)
	c.unlockQueue(q)
	if !removed {
		w.AwaitWake()
	}
	return removed
}

func (c *Cond) wake(all bool) {
	c.checkCopy()
	if c.waiting.Load() == 0 {
		return
	}
	var batch wait.Batch
	q := wait.Lock(&c.waiting)
	for more := true; more && q.Len() > 0; more = all {
		batch.Add(q.PopFront())
	}
	c.unlockQueue(q)
	batch.Wake()
}

func (c *Cond) unlockQueue(q *wait.Queue) {
	if waiting := uint32(min(q.Len(), 1)); c.waiting.Load() != waiting {
		c.waiting.Store(waiting)
	}
	q.Unlock()
}

// checkCopy panics if c has moved since first use. It keeps a digest of the
// address, as a pointer to itself would keep finalizers from running.
func (c *Cond) checkCopy() {
	here := uint32(prim.Hash(&c.waiting)>>32) | 1
	if c.home.Load() != here && !c.home.CompareAndSwap(0, here) && c.home.Load() != here {
		panic("sync.Cond is copied") // as sync words it, for callers that match it
	}
}
