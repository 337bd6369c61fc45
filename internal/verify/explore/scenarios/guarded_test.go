//go:build schedsync_explore

package scenarios

import (
	"context"
	"reflect"
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// A pantry is a count of items under a Guarded.
type pantry struct {
	schedsync.Guarded[sched.Var[int]]
}

func (p *pantry) put(n int) func() {
	return func() { p.Do(func(items *sched.Var[int]) { add(items, n) }) }
}

func (p *pantry) take(ctx context.Context, n int) func() {
	return func() {
		var ran, returned sched.Var[bool]
		err := p.When(ctx, func(items *sched.Var[int]) bool {
			must(!returned.Get(), "a condition is called after its When has returned")
			return items.Get() >= n
		}, func(items *sched.Var[int]) {
			ran.Set(true)
			must(add(items, -n) >= 0, "f runs though its condition is false")
		})
		returned.Set(true)
		must(succeeded(ctx, err) == ran.Get(), "the error does not say whether f has run")
	}
}

func TestGuarded(t *testing.T) {
	background := context.Background()
	explore(t, "handOver", sched.Machine{}, func() {
		p := new(pantry)
		sched.Together(times(2, p.put(1)), p.take(background, 1), p.take(background, 1))
	})
	explore(t, "barge", sched.Machine{}, func() {
		p := new(pantry)
		inTurn(p.take(background, 2), p.take(background, 1))
		sched.Together(times(2, p.put(2)), p.take(background, 1))
	})
	explore(t, "wokenInVain", sched.Machine{}, func() { // the quitter wakes the second, and that the third
		p := new(pantry)
		ctx, cancel := sched.WithCancel()
		var third latch
		inTurn(p.take(ctx, 1), p.take(background, 9), func() { p.take(background, 1)(); third.open() })
		p.put(2)()
		cancel()
		third.await()
		p.put(9)()
	})
	explore(t, "nextPass", sched.Machine{}, func() { // the second's write is for the first
		p := new(pantry)
		inTurn(p.take(background, 5), func() {
			_ = p.When(background, func(items *sched.Var[int]) bool { return items.Get() > 0 }, func(items *sched.Var[int]) { items.Set(5) })
		})
		p.put(1)()
	})
	exploreRandomly(t, "manyDesignated", sched.Machine{}, func() { // the last write is left to those who wake in vain
		g := new(schedsync.Guarded[sched.Var[int]])
		set := func(n int) func() { return func() { g.Do(func(v *sched.Var[int]) { v.Set(n) }) } }
		await := func(want func(int) bool) func() {
			return func() {
				_ = g.When(background, func(v *sched.Var[int]) bool { return want(v.Get()) }, func(*sched.Var[int]) {})
			}
		}
		var first latch
		odd := await(func(n int) bool { return n%2 == 1 })
		inTurn(func() { await(func(n int) bool { return n == 2 })(); first.open() }, odd, odd, odd, odd)
		times(4, set(1))()
		set(2)()
		first.await()
		set(3)()
	})
	explore(t, "firstRead", sched.Machine{}, func() {
		p := new(pantry)
		write := func() { p.Do(func(items *sched.Var[int]) { add(items, 9); sched.Yield(); add(items, -8) }) }
		read := func() { p.Read(func(items *sched.Var[int]) { must(items.Get() < 9, "a reader joins a writer") }) }
		sched.Together(write, times(2, read), p.take(background, 1))
	})
	explore(t, "cancel", sched.Machine{}, func() {
		p := new(pantry)
		ctx, cancel := sched.WithCancel()
		inTurn(p.take(ctx, 1), p.take(background, 1))
		sched.Together(p.put(2), cancel)
	})
	explore(t, "panic", sched.Machine{}, func() {
		p := new(pantry)
		ctx, cancel := sched.WithCancel()
		inTurn(func() {
			defer func() { must(recover() != nil || ctx.Err() != nil, "the panic is lost") }()
			_ = p.When(ctx, func(items *sched.Var[int]) bool { return 1/(items.Get()-1) > 0 }, nil)
		}, p.take(background, 1))
		sched.Together(p.put(1), cancel)
	})
	explore(t, "reuse", sched.Machine{}, func() {
		g := new(schedsync.Guarded[int])
		var z zeroed
		sched.Together(func() { g.Do(func(n *int) { *n = 1 }) }, func() {
			_ = g.When(background, func(n *int) bool { return *n == 1 }, func(*int) {})
			z = zeroOut(reflect.ValueOf(g))
		})
		z.mustBeIntact()
	})
}
