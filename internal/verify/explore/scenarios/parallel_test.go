//go:build schedsync_explore

package scenarios

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
	"github.com/schedsync-go/schedsync/parallel"
)

// A tour is one loop's record of its items.
type tour struct {
	visits  []sched.Var[int]
	running sched.Var[int]
	over    sched.Var[bool]
}

func newTour(n int) *tour { return &tour{visits: make([]sched.Var[int], n)} }

// visit is a body that gives way, and calls f before it ends.
func (t *tour) visit(lo, hi int, f func()) {
	must(!t.over.Get(), "a body starts after its loop has returned")
	add(&t.running, 1)
	defer add(&t.running, -1)
	for i := lo; i < hi; i++ {
		must(add(&t.visits[i], 1) == 1, "an item is done twice")
	}
	sched.Yield()
	f()
}

func (t *tour) end(complete bool) {
	t.over.Set(true)
	must(t.running.Get() == 0, "a loop returns before its bodies")
	for i := range t.visits {
		must(!complete || t.visits[i].Get() == 1, "an item is left out")
	}
}

// wholeTour runs a loop. Loops of like sizes would learn from each other that they are brief.
func wholeTour(n int, inBody func()) {
	t := newTour(n)
	parallel.For(n, func(lo, hi int) { t.visit(lo, hi, inBody) })
	t.end(true)
}

// meetInALoop ends only if a worker comes.
func meetInALoop() {
	var arrived [2]latch
	parallel.For(2, func(lo, _ int) {
		arrived[lo].open()
		arrived[1-lo].await()
	})
}

// A run ends only when all workers have.
func TestParallel(t *testing.T) {
	nothing := func() {}
	for name, m := range map[string]sched.Machine{"two": {}, "three": {Procs: 3}} {
		explore(t, name+"-claims", m, func() { wholeTour(4, nothing) })
		explore(t, name+"-error", m, func() { failingTour(func() error { return io.EOF }) })
	}
	search(t, "again", sched.Scenario{Body: func() { wholeTour(2, nothing); wholeTour(4, nothing) }}, max(*bound, 2))
	search(t, "exit", sched.Scenario{Body: func() { wholeTour(2, nothing); meetInALoop() }}, max(*bound, 2))
	explore(t, "panic", sched.Machine{}, func() { failingTour(func() error { panic(io.EOF) }) })
	exploreRandomly(t, "concurrent", sched.Machine{}, func() {
		sched.Together(func() { wholeTour(2, nothing) }, func() { wholeTour(4, nothing) })
	})
	exploreRandomly(t, "nested", sched.Machine{}, func() { wholeTour(2, func() { wholeTour(4, nothing) }) })
	explore(t, "cancel", sched.Machine{}, func() {
		ctx, cancel := sched.WithCancel()
		sched.Go(cancel)
		tour := newTour(3)
		err := parallel.ForContext(ctx, 3, func(lo, hi int) error { tour.visit(lo, hi, nothing); return nil })
		tour.end(succeeded(ctx, err))
	})
	explore(t, "reduce", sched.Machine{}, func() {
		got := parallel.Reduce(3, func(lo, hi int) string { sched.Yield(); return "abc"[lo:hi] }, func(a, b string) string { return a + b })
		must(got == "abc", "the parts are combined in the wrong order")
	})
}

// failingTour has every body fail, and then runs a loop that must not be affected.
func failingTour(fail func() error) {
	t := newTour(8)
	var calls sched.Var[int]
	var err error
	func() {
		defer func() {
			if caught, ok := recover().(error); ok {
				err = caught
			}
		}()
		err = parallel.ForContext(context.Background(), 8, func(lo, hi int) (err error) {
			must(add(&calls, 1) <= 4, "ranges go on starting after a failure")
			t.visit(lo, hi, func() { err = fail() })
			return err
		})
	}()
	t.end(false)
	must(errors.Is(err, io.EOF), "a failure is lost")
	wholeTour(2, func() {})
}
