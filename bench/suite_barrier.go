package main

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/marusama/cyclicbarrier"

	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

var (
	phase1   = shape{name: "1µs", outside: time.Microsecond}
	phase10  = shape{name: "10µs", outside: 10 * time.Microsecond}
	phase100 = shape{name: "100µs", outside: 100 * time.Microsecond}
)

var (
	treeBarrier = barrierContender("tree", func(n int) func(int) error { return barrier.NewTree(n).Wait })
	syncBarrier = barrierContender("cond", condBarrier)
)

func barrierSuite() suite {
	ours := flatBarrier("default")
	brief, lasting := []shape{phase1, phase10}, []shape{phase10, phase100}
	parties := []int{2, measure.CPUs(), 3, 4 * measure.CPUs(), 32, 128}
	slices.Sort(parties)
	parties = slices.Compact(parties)
	even := slices.DeleteFunc(slices.Clone(parties), func(n int) bool { return n%measure.CPUs() != 0 })
	return suite{
		name:  "barrier",
		about: "one round: every party computes, then waits",
		cells: grid([]shape{phase1, phase10, phase100}, parties, singleP, matched, oversubscribed),
		contenders: []contender{
			ours,
			flatBarrier("fixed", barrier.WithStrategy(barrier.FixedSpin)),
			flatBarrier("average", barrier.WithStrategy(barrier.AverageThree)),
			flatBarrier("info", barrier.WithStrategy(barrier.SchedulerInfo)),
			treeBarrier,
		},
		peers: []contender{
			syncBarrier,
			barrierContender("cyclic", func(n int) func(int) error {
				b := cyclicbarrier.New(n)
				return func(int) error { return b.Await(context.Background()) }
			}),
		},
		window: 2 * defaultWindow, // a round can take 13 ms
		targets: []target{
			{"parties = CPUs, 1 and 10 µs, p=1x", ours, grid(brief, []int{measure.CPUs()}, matched), (*row).speedUps, harness.MeanAtLeast(1.8)},
			{"4 parties a CPU, the same", ours, grid(brief, []int{4 * measure.CPUs()}, matched), (*row).speedUps, harness.MeanAtLeast(1.3)},
			{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(0.95)},
			{"time against divided work, p=1x", ours, grid(lasting, even, matched), overheads, harness.EachAtMost(1.25)},
			{"the same, p=4x", ours, grid(lasting, even, oversubscribed), overheads, harness.EachAtMost(1.25)},
		},
	}
}

// overheads returns a round's time as a multiple of its work divided among the CPUs.
func overheads(r *row) harness.Series {
	ideal := r.cell.shape.outside.Seconds() * float64(r.cell.goroutines) / float64(measure.CPUs())
	return r.runs.Figures(r.side, func(s *measure.Sample) float64 { return 1 / s.Rate() / ideal })
}

func flatBarrier(name string, options ...barrier.Option) contender {
	return barrierContender(name, func(n int) func(int) error {
		b := barrier.New(n, options...)
		return func(int) error { return b.Wait() }
	})
}

func condBarrier(n int) func(int) error {
	var mu sync.Mutex
	var arrived, round int
	released := sync.NewCond(&mu)
	return func(int) error {
		mu.Lock()
		if arrived++; arrived == n {
			arrived = 0
			round++
			mu.Unlock()
			released.Broadcast()
			return nil
		}
		for mine := round; round == mine; {
			released.Wait()
		}
		mu.Unlock()
		return nil
	}
}

// phaseOf returns what a party of c does before it waits for the nth time.
func phaseOf(c cell) func(id int, n uint64) {
	if c.shape == heat {
		return newPlate(c.goroutines).relax
	}
	steps := measure.StepsFor(c.shape.outside)
	return func(_ int, n uint64) { measure.Keep(measure.Compute(n, steps)) }
}

// barrierContender makes the harness's one worker party 0, and adds the others.
func barrierContender(name string, newBarrier func(n int) (wait func(id int) error)) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		wait, phase := newBarrier(c.goroutines), phaseOf(c)
		round := func(id int, n uint64) {
			phase(id, n)
			if err := wait(id); err != nil {
				panic(fmt.Sprintf("%s: %v", name, err))
			}
		}
		last := new(struct {
			_             [measure.LinePair]byte
			atomic.Uint64 // the final round's number, once known
			_             [measure.LinePair]byte
		})
		var others sync.WaitGroup
		for id := 1; id < c.goroutines; id++ {
			others.Go(func() {
				binding(c.company.bound).during(func() {
					for n := uint64(1); ; n++ {
						if round(id, n); last.Load() == n {
							return
						}
					}
				})
			})
		}
		own := new(struct {
			rounds uint64
			_      [2*measure.LinePair - 8]byte
		})
		return roundTrips(false, func() { own.rounds++; round(0, own.rounds) }, func() uint64 {
			last.Store(own.rounds + 1)
			round(0, own.rounds+1)
			others.Wait()
			return own.rounds
		})
	}}
}
