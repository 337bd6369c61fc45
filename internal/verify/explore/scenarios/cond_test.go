//go:build schedsync_explore

package scenarios

import (
	"context"
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// A mailbox is a count of items under a Cond. Its lock is a single step, which
// leaves the deviations to the Cond.
type mailbox struct {
	schedsync.Cond
	items, woken sched.Var[int]
}

func newMailbox() *mailbox { return &mailbox{Cond: schedsync.Cond{L: new(prim.Guard)}} }

func (b *mailbox) put(n int) {
	b.L.Lock()
	add(&b.items, n)
	b.L.Unlock()
}

func (b *mailbox) send() {
	b.put(1)
	b.Signal()
}

func (b *mailbox) receive() { b.receiveBy(b.Wait) }

func (b *mailbox) receiveWithContext() {
	b.receiveBy(func() { must(b.WaitContext(context.Background()) == nil, "a wait fails for no reason") })
}

func (b *mailbox) receiveBy(wait func()) {
	b.L.Lock()
	for b.items.Get() == 0 {
		wait()
	}
	add(&b.items, -1)
	b.L.Unlock()
}

// waitOnce waits, and notes whether it was woken.
func (b *mailbox) waitOnce(ctx context.Context) func() {
	return func() {
		b.L.Lock()
		if succeeded(ctx, b.WaitContext(ctx)) {
			add(&b.woken, 1)
		}
		b.L.Unlock()
	}
}

// waitPlainly is waitOnce with no way to give up.
func (b *mailbox) waitPlainly() {
	b.L.Lock()
	b.Wait()
	add(&b.woken, 1)
	b.L.Unlock()
}

func (b *mailbox) mustHaveWoken(n int) {
	sched.Settle()
	if woken := b.woken.Get(); woken != n {
		sched.Failf("%d waiters were woken, not %d", woken, n)
	}
}

func TestCond(t *testing.T) {
	explore(t, "signal", sched.Machine{}, func() {
		b := newMailbox()
		sched.Together(b.receive, b.receive, times(2, b.send))
	})
	explore(t, "broadcast", sched.Machine{}, func() {
		b := newMailbox()
		sched.Together(b.receive, b.receive, func() {
			b.put(2)
			b.Broadcast()
		})
	})
	explore(t, "mixed", sched.Machine{}, func() {
		b := newMailbox()
		sched.Together(b.receive, b.receiveWithContext, b.send, b.send)
	})
	explore(t, "broadcastRacesSignal", sched.Machine{}, condBroadcastRacesSignal)
	explore(t, "broadcastRacesWait", sched.Machine{}, condBroadcastRacesWait)
	explore(t, "readLocker", sched.Machine{}, condWithReadLocker)
	explore(t, "sharedLock", sched.Machine{}, condWithSharedLock)
	explore(t, "withMutex", sched.Machine{Collide: true}, func() {
		b := &mailbox{Cond: schedsync.Cond{L: new(schedsync.Mutex)}}
		sched.Together(times(2, b.receive), b.send, b.send)
	})
	explore(t, "order", sched.Machine{}, condOrder)
	explore(t, "cancel", sched.Machine{}, condCancel)
	exploreRandomly(t, "crowd", sched.Machine{Collide: true}, func() {
		for range 3 {
			b := &mailbox{Cond: schedsync.Cond{L: new(schedsync.Mutex)}}
			for _, user := range []func(){b.receive, b.receiveWithContext, b.send, b.send} {
				sched.Go(times(2, user))
			}
		}
	})
}

func condOrder() {
	b := newMailbox()
	nth := func(n int, wait func()) func() {
		return func() {
			wait()
			must(b.woken.Get() == n, "waiters are woken out of turn")
		}
	}
	b.Signal() // is not remembered
	inTurn(nth(1, b.waitPlainly), nth(2, b.waitOnce(context.Background())), nth(3, b.waitPlainly))
	for n := range 3 {
		b.mustHaveWoken(n)
		b.Signal()
	}
}

// condBroadcastRacesSignal lets a waiter arrive while two wakers are at work.
// Whichever way that goes, a Signal for each waiter that is left must do.
func condBroadcastRacesSignal() {
	b := newMailbox()
	inTurn(b.waitPlainly)
	sched.Go(b.waitPlainly)
	sched.Together(b.Signal, b.Broadcast)
	sched.Settle()
	inTurn(b.waitOnce(context.Background()))
	for n := b.woken.Get(); n < 3; n++ {
		b.Signal()
		b.mustHaveWoken(n + 1)
	}
}

// condBroadcastRacesWait lets a Broadcast wake a waiter that it has not counted.
// That one must not swallow the Signal for a later waiter.
func condBroadcastRacesWait() {
	b := newMailbox()
	inTurn(b.waitPlainly, b.waitPlainly)
	sched.Go(b.waitPlainly)
	b.Broadcast()
	sched.Settle()
	inTurn(b.waitOnce(context.Background()))
	for n := b.woken.Get(); n < 4; n++ {
		b.Signal()
		b.mustHaveWoken(n + 1)
	}
}

// condWithReadLocker has two readers begin to wait at once.
func condWithReadLocker() {
	b := &mailbox{Cond: schedsync.Cond{L: new(schedsync.RWMutex).RLocker()}}
	sched.Go(b.waitPlainly)
	inTurn(b.waitPlainly)
	for n := range 2 {
		b.Signal()
		b.mustHaveWoken(n + 1)
	}
}

// A sharedLock excludes nobody, as a read lock does not.
type sharedLock struct{ unlocked func() }

func (sharedLock) Lock()     {}
func (l sharedLock) Unlock() { l.unlocked() }

// condWithSharedLock has three begin to wait at once. Each unlock sends one
// Signal, so all must be woken, in whatever order they take their places. The Signals
// take turns, as the runtime may drop one that overlaps both a Wait and another (C4).
func condWithSharedLock() {
	var c schedsync.Cond
	var turn prim.Guard
	c.L = sharedLock{func() { turn.Lock(); c.Signal(); turn.Unlock() }}
	sched.Together(c.Wait, c.Wait, c.Wait)
}

// condCancel races a Signal with the first waiter's giving up. Exactly one of
// the two waiters must get it, and nothing may be left for a later one.
func condCancel() {
	b := newMailbox()
	ctx, cancel := sched.WithCancel()
	later, end := sched.WithCancel()
	inTurn(b.waitOnce(ctx), b.waitOnce(later))
	sched.Together(cancel, b.Signal)
	b.mustHaveWoken(1)
	inTurn(b.waitOnce(later))
	end()
	b.mustHaveWoken(1)
}
