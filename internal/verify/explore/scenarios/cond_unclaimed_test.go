//go:build schedsync_explore

package scenarios

import (
	"context"
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// TestCondUnclaimedPlace has a waiter arrive while another, which a Broadcast woke
// without counting it, claims its own place.
func TestCondUnclaimedPlace(t *testing.T) {
	explore(t, "queued", sched.Machine{}, func() {
		b := newMailbox()
		inTurn(b.waitPlainly, b.waitPlainly)
		sched.Go(b.waitPlainly)
		b.Broadcast()
		inTurn(b.waitOnce(context.Background()))
		for n := b.woken.Get(); n < 4; n++ {
			b.Signal()
			b.mustHaveWoken(n + 1)
		}
	})
}

// TestCondDroppedNotification has a Signal stall in the runtime, while a second waiter
// arrives and another Signal wakes the first. The runtime then drops the stalled one.
func TestCondDroppedNotification(t *testing.T) {
	for name, finish := range map[string]func(*mailbox){"Signal": (*mailbox).Signal, "Broadcast": (*mailbox).Broadcast} {
		search(t, name, sched.Scenario{Body: func() {
			b := newMailbox()
			inTurn(b.waitPlainly)
			var second latch
			sched.Go(func() {
				b.L.Lock()
				second.open()
				b.Wait()
				b.L.Unlock()
			})
			sched.Together(b.Signal, func() {
				second.await()
				b.L.Lock()
				b.Signal()
				b.L.Unlock()
			})
			finish(b)
		}}, max(*bound, 2))
	}
}

// TestCondListBeforeQueue sends a Signal as soon as a plain waiter, and then one with a
// context, have unlocked.
func TestCondListBeforeQueue(t *testing.T) {
	explore(t, "signal", sched.Machine{}, func() {
		b := newMailbox()
		var first, second, woken latch
		sched.Together(func() {
			b.L.Lock()
			first.open()
			b.Wait()
			b.L.Unlock()
			woken.open()
		}, func() {
			first.await()
			b.L.Lock()
			second.open()
			must(b.WaitContext(context.Background()) == nil, "a wait fails for no reason")
			b.L.Unlock()
		}, func() {
			second.await()
			b.send()
			woken.await()
			b.Signal()
		})
	})
}
