// Package cond is the algorithm of the root package's Cond.
package cond

import (
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Cond is schedsync.Cond without its Locker. Each wait unlocks the one that it
// is given, and leaves locking it again to the caller.
//
// A waker touches only Waiters once it has woken anybody, so the Cond may be
// zeroed and used anew by then.
type Cond struct {
	waiters prim.Ref[Waiters] // made by the first wait
	home    prim.Word         // see checkCopy
}

// Waiters returns c's waiters, for a caller that is about to be one.
func (c *Cond) Waiters() *Waiters {
	return c.waitersOr((*Cond).prepare)
}

// waitersOr takes its slow path as a parameter so that Waiters inlines.
func (c *Cond) waitersOr(prepare func(*Cond)) *Waiters {
	if c.home.Load() != c.here() || c.waiters.Load() == nil {
		prepare(c)
	}
	return c.waiters.Load()
}

func (c *Cond) prepare() {
	c.checkCopy()
	c.waiters.CompareAndSwap(nil, newWaiters())
}

// Wake wakes the oldest waiter, or all.
func (c *Cond) Wake(all bool) {
	if c.home.Load() != c.here() {
		c.checkCopy()
	}
	ws := c.waiters.Load()
	if ws == nil {
		return
	}
	for {
		s := ws.state.Load()
		if s&useQueue != 0 {
			ws.wakeEither(all)
			return
		}
		n, ok := ws.claim(s, all)
		if !ok {
			continue
		}
		if n > 0 || s&unsure != 0 { // even if there was nothing to claim (C4)
			ws.notifyAfter(s, n, all)
		}
		return
	}
}

// here is a digest of c's address, as a pointer to itself would keep finalizers
// from running.
func (c *Cond) here() uint32 { return uint32(prim.Hash(&c.home)>>32) | 1 }

// checkCopy panics if c has moved since first use.
func (c *Cond) checkCopy() {
	if !c.home.CompareAndSwap(0, c.here()) && c.home.Load() != c.here() {
		panic("sync.Cond is copied") // as sync words it, for callers that match it
	}
}
