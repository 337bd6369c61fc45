package main

import (
	"fmt"
	"sync"
	"time"

	"github.com/sourcegraph/conc/iter"

	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/internal/nas"
	"github.com/schedsync-go/schedsync/parallel"
)

// A step is one operation of a compute job: a sum over some items.
type step struct {
	items   int
	each    time.Duration // on average
	growing bool          // an item's cost is in proportion to its index
	period  time.Duration // from one step to the next, if they do not follow at once
	noSum   bool          // it is a For
	cg      nas.Class     // instead, a whole run of that kernel
}

func stepOf(name string, s step) shape { return shape{name: name, step: s} }

const itemTime = 100 * time.Nanosecond

var (
	evenSteps = []shape{
		stepOf("4µs", step{items: 40, each: itemTime}),
		stepOf("40µs", step{items: 400, each: itemTime}),
		stepOf("400µs", step{items: 4000, each: itemTime}),
	}
	growingSteps = []shape{
		stepOf("40µs-growing", step{items: 400, each: itemTime, growing: true}),
		stepOf("400µs-growing", step{items: 4000, each: itemTime, growing: true}),
	}
	tinyFor    = stepOf("100ns-for", step{items: 100, each: time.Nanosecond, noSum: true})
	sparseStep = stepOf("40µs-every-10ms", step{items: 400, each: itemTime, period: 10 * time.Millisecond})
	cgRuns     = []shape{stepOf("cg-S", step{cg: nas.S}), stepOf("cg-A", step{cg: nas.A})}
)

func stepCells(shapes []shape, companies ...company) []cell {
	return among(grid(shapes, []int{1}, matched), companies...)
}

// stepWindow outlasts several of the system's time slices, and the rests that follow a stall.
const stepWindow = 300 * time.Millisecond

func stepSuite(name string, cells []cell, peers []contender, targets ...target) suite {
	return suite{
		name: name, about: "one step of a compute job, which takes the cell's time in a plain loop",
		cells: cells, contenders: []contender{parallelSteps}, peers: peers, targets: targets,
		window: stepWindow, timing: noRuns,
	}
}

func meanSpeedUp(about string, cells []cell, least float64) target {
	return target{about, parallelSteps, cells, (*row).speedUps, harness.MeanAtLeast(least)}
}

func openMPSuite() suite {
	s := stepSuite("openmp", stepCells(evenSteps, alone, oneProcess, twoProcesses), []contender{openMPSteps},
		meanSpeedUp("alone", stepCells(evenSteps, alone), 0.9),
		meanSpeedUp("beside one busy process", stepCells(evenSteps, oneProcess), 1.5),
		meanSpeedUp("beside two", stepCells(evenSteps, twoProcesses), 1.5))
	s.lacks = openMPLacks()
	return s
}

func loopsSuite() suite {
	cells := stepCells(evenSteps, alone)
	return stepSuite("loops", cells, []contender{waitGroupSteps, concSteps}, meanSpeedUp("alone", cells, 1.5))
}

func plainSuite() suite {
	tiny, sparse := stepCells([]shape{tinyFor}, alone), stepCells([]shape{sparseStep}, alone)
	cells := append(append(stepCells(evenSteps, alone, oneProcess, twoProcesses, busy), tiny...), sparse...)
	return stepSuite("plain", cells, []contender{plainLoopSteps},
		meanSpeedUp("beside one busy process", stepCells(evenSteps, oneProcess), 0.85),
		meanSpeedUp("beside two", stepCells(evenSteps, twoProcesses), 0.85),
		meanSpeedUp("beside busy goroutines", stepCells(evenSteps, busy), 0.85),
		target{"a tiny For: the time that it adds, over 500 ns", parallelSteps, tiny, addedTimes(500 * time.Nanosecond), harness.EachAtMost(1)},
		target{"a step now and then: CPU time", parallelSteps, sparse, (*row).cpuRatios, harness.EachAtMost(3)})
}

// addedTimes returns how much longer than the peer's an operation takes, as a multiple of unit.
func addedTimes(unit time.Duration) func(*row) harness.Series {
	return func(r *row) harness.Series {
		return r.against(r.runs, func(ours, peer *measure.Sample) float64 { return (1/ours.Rate() - 1/peer.Rate()) / unit.Seconds() })
	}
}

func halvesSuite() suite {
	growing, cg := stepCells(growingSteps, alone), stepCells(cgRuns, alone)
	cells := append(append(stepCells(evenSteps, alone, oneProcess), growing...), cg...)
	return stepSuite("halves", cells, []contender{fixedShareSteps},
		meanSpeedUp("items whose cost grows", growing, 1.3),
		target{"the CG kernel", parallelSteps, cg, (*row).speedUps, harness.EachAtLeast(0.95)})
}

// part returns the function that sums a range of the items. All contenders call it.
func (s step) part() func(lo, hi int) uint64 {
	steps := measure.StepsFor(s.each)
	return func(lo, hi int) (sum uint64) {
		for i := lo; i < hi; i++ {
			cost := steps
			if s.growing {
				cost = steps * (2*i + 1) / s.items
			}
			sum += measure.Compute(uint64(i), cost)
		}
		return sum
	}
}

// repeatSteps returns a workload whose one worker calls take, which must return want.
func repeatSteps(s step, take func() uint64, want uint64, stop func()) measure.Workload {
	var wrong error
	return measure.Workload{
		Workers: 1,
		Loop: func(p measure.Phase) (ops uint64) {
			for ; p.Lasts(); ops++ {
				if got := take(); got != want {
					wrong = fmt.Errorf("a step gave %d, want %d", got, want)
				}
				if s.period > 0 {
					time.Sleep(s.period)
				}
			}
			return ops
		},
		Finish: func(uint64) error { stop(); return wrong },
	}
}

// A summer returns the sum of part over 0 to n.
type summer func(n int, part func(lo, hi int) uint64) uint64

func summingContender(name string, sum summer) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		s, part := c.shape.step, c.shape.step.part()
		return repeatSteps(s, func() uint64 { return sum(s.items, part) }, part(0, s.items), func() {})
	}}
}

// shareOf returns the i'th of some equal shares of n items.
func shareOf(i, shares, n int) (lo, hi int) { return n * i / shares, n * (i + 1) / shares }

func total[T uint64 | float64](parts []T) (sum T) {
	for _, p := range parts {
		sum += p
	}
	return sum
}

func plus[T uint64 | float64](a, b T) T { return a + b }

var (
	plainLoopSteps = summingContender("plain", func(n int, part func(lo, hi int) uint64) uint64 { return part(0, n) })

	// The caller takes a share, as that is the faster way.
	waitGroupSteps = summingContender("waitgroup", func(n int, part func(lo, hi int) uint64) uint64 {
		var wg sync.WaitGroup
		sums := make([]uint64, measure.CPUs())
		for i := 1; i < len(sums); i++ {
			wg.Go(func() { sums[i] = part(shareOf(i, len(sums), n)) })
		}
		sums[0] = part(shareOf(0, len(sums), n))
		wg.Wait()
		return total(sums)
	})

	// It gets ranges, as a call for each item would be slower.
	concSteps = summingContender("conc", func(n int, part func(lo, hi int) uint64) uint64 {
		sums := make([]uint64, 4*measure.CPUs())
		iter.ForEachIdx(sums, func(i int, sum *uint64) { *sum = part(shareOf(i, len(sums), n)) })
		return total(sums)
	})

	parallelSteps = contender{name: "parallel", setUp: func(c cell) measure.Workload {
		switch s, part := c.shape.step, c.shape.step.part(); {
		case s.cg.N > 0:
			return parallelCG(s)
		case s.noSum:
			body := func(lo, hi int) { measure.Keep(part(lo, hi)) }
			return repeatSteps(s, func() uint64 { parallel.For(s.items, body); return 0 }, 0, func() {})
		default:
			return repeatSteps(s, func() uint64 { return parallel.Reduce(s.items, part, plus) }, part(0, s.items), func() {})
		}
	}}

	fixedShareSteps = contender{name: "halves", setUp: func(c cell) measure.Workload {
		s, part := c.shape.step, c.shape.step.part()
		if s.cg.N > 0 {
			return fixedShareCG(s)
		}
		take, stop := startTeam(func(m *member[uint64]) uint64 { return m.sum(s.items, part) })
		return repeatSteps(s, take, part(0, s.items), stop)
	}}
)

// A member is one of a team that has a fixed share of each loop, and meets at a barrier once for each.
type member[T uint64 | float64] struct {
	id, loops int
	barrier   *barrier.Barrier
	sums      *[2][]T // by the parity of the loop, so that one meeting is enough
	broken    bool
	_         [measure.LinePair]byte
}

func (m *member[T]) sum(n int, part func(lo, hi int) T) T {
	if m.broken {
		return 0
	}
	sums := m.sums[m.loops%2]
	sums[m.id] = part(shareOf(m.id, len(sums), n))
	m.loops++
	if m.broken = m.barrier.Wait() != nil; m.broken {
		return 0
	}
	return total(sums)
}

// startTeam has all members but the first repeat job until stop. The first does it once in each take.
func startTeam[T uint64 | float64](job func(*member[T]) uint64) (take func() uint64, stop func()) {
	n := measure.CPUs()
	b, members := barrier.New(n), make([]member[T], n)
	sums := &[2][]T{make([]T, n, n+measure.LinePair), make([]T, n, n+measure.LinePair)}
	var others sync.WaitGroup
	for id := range members {
		m := &members[id]
		m.id, m.barrier, m.sums = id, b, sums
		if id > 0 {
			others.Go(func() {
				for !m.broken {
					job(m)
				}
			})
		}
	}
	return func() uint64 { return job(&members[0]) }, func() { b.Break(); others.Wait() }
}
