//go:build schedsync_explore

package main

import (
	"time"

	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
	"github.com/schedsync-go/schedsync/parallel"
)

// These subjects take steps over items of itemTime. A shape's Outside is a step's time in a plain loop.
const itemTime = 100 * time.Nanosecond

func computeItems(lo, hi int) int {
	compute(time.Duration(hi-lo) * itemTime)
	return hi - lo
}

// takeSteps has processor 0 measure its steps, and then call stop. Each other one calls its result.
func takeSteps(j job, setUp func(items int) (step, stop func(), other func(id int))) cost {
	var readings []reading
	prim.Simulate(j.machine(), func() func(int) {
		step, stop, other := setUp(int(j.Cell.Shape.Outside / itemTime))
		return func(id int) {
			if id > 0 {
				other(id)
				return
			}
			timed.Work(time.Microsecond) // the others take their places
			done := 0
			for _, s := range j.stages() {
				for began := read(done); done == began.operations || timed.Clock()-began.at < s.span && timed.Effort()-began.effort < s.effort; done++ {
					step()
				}
				readings = append(readings, read(done))
			}
			stop()
		}
	})
	return between(readings[0], readings[1])
}

func plainSteps(j job) cost {
	return takeSteps(j, func(items int) (step, stop func(), other func(int)) {
		return func() { computeItems(0, items) }, func() {}, func(int) {}
	})
}

func reducedSteps(j job) cost {
	return takeSteps(j, func(items int) (step, stop func(), other func(int)) {
		step = func() {
			if parallel.Reduce(items, computeItems, func(a, b int) int { return a + b }) != items {
				panic("Reduce loses items")
			}
		}
		return step, prim.DismissSpares, func(int) { prim.Spare() }
	})
}

func fixedSteps(j job) cost {
	return takeSteps(j, func(items int) (step, stop func(), other func(int)) {
		n := j.Cell.Procs
		b := barrier.New(n)
		share := func(id int) error {
			computeItems(items*id/n, items*(id+1)/n)
			return b.Wait()
		}
		other = func(id int) {
			for share(id) == nil {
			}
		}
		return func() { _ = share(0) }, b.Break, other
	})
}
