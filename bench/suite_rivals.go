package main

import (
	"slices"
	"sync"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/mcs"
)

// These suites repeat the experiment of Kontothanassis, Wisniewski and Scott: does
// knowing who is running pay, once other work competes for the processors?

// settings returns the cells of that experiment.
func settings(shapes []shape, goroutines ...int) []cell {
	cells := grid(shapes, goroutines, matched)
	return slices.Concat(
		among(cells, alone, oneRival, twoRivals, busy, yielding, ownThreads),
		grid(shapes, goroutines, oversubscribed),
	)
}

// only returns those of cells that keep accepts.
func only(cells []cell, keep func(cell) bool) []cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return !keep(c) })
}

func hasRivals(c cell) bool { return c.company.rivals > 0 }
func isAlone(c cell) bool   { return c.company == alone && c.load == matched }

func skippingSuite() suite {
	cells := settings(lockShapes, measure.CPUs(), 8*measure.CPUs())
	s := suite{
		name:       "skipping",
		about:      "Lock, work, Unlock, work, beside other work",
		cells:      cells,
		contenders: append(alsoBlind(skippingLocks...), alsoBlind(mcsMutex)[1], unshared),
		peers:      []contender{mcsMutex},
		waits:      []percentile{p99, longest},
	}
	for _, who := range skippingLocks {
		s.targets = append(s.targets,
			target{who.name + ", with rival processes", who, only(cells, hasRivals), (*row).speedUps, harness.MeanAtLeast(1.2)},
			target{who.name + ", alone", who, only(cells, isAlone), (*row).speedUps, harness.MeanAtLeast(0.95)},
		)
	}
	s.targets = append(s.targets, target{"the ceiling, with rival processes", unshared, only(cells, hasRivals), (*row).speedUps, harness.MeanAtLeast(1.2)})
	return s
}

// unshared gives each goroutine an mcs.Mutex and data of its own. No way of waiting
// can do better than having nobody to wait for.
var unshared = contender{name: "unshared", setUp: func(c cell) measure.Workload {
	type own struct {
		mu   mcs.Mutex
		data guarded
		_    [measure.LinePair]byte
	}
	all, loads := make([]own, c.goroutines), make([]measure.Workload, c.goroutines)
	for i := range all {
		loads[i] = lockWorkload(c, sync.Locker(&all[i].mu), &all[i].data, lockerLoop)
	}
	return measure.Workload{
		Workers:   c.goroutines,
		Loop:      func(p measure.Phase) uint64 { return loads[p.Worker()].Loop(p) },
		TimedLoop: func(p measure.Phase, waits *measure.WaitLog) uint64 { return loads[p.Worker()].TimedLoop(p, waits) },
		Finish: func(ops uint64) error {
			var total guarded
			for i := range all {
				total.count += all[i].data.count
			}
			return total.check(ops)
		},
	}
}}

func sharingSuite() suite {
	byShape := func(plain, readWrite contender) contender {
		return contender{name: plain.name, setUp: func(c cell) measure.Workload {
			if c.shape.writeEvery > 0 {
				return readWrite.setUp(c)
			}
			return plain.setUp(c)
		}}
	}
	ours := byShape(schedsyncMutex, schedsyncRWMutex)
	shapes := append(slices.Clone(lockShapes), mixed(tiny, 1000), mixed(short, 100), mixed(medium, 10))
	cells := settings(shapes, measure.CPUs(), 8*measure.CPUs())
	return suite{
		name:       "sharing",
		about:      "a section under a Mutex, or under a RWMutex with one write in w, beside other work",
		cells:      cells,
		contenders: alsoBlind(ours),
		peers:      []contender{byShape(syncMutex, syncRWMutex)},
		targets:    []target{{"with rival processes, any cell", ours, only(cells, hasRivals), (*row).speedUps, harness.EachAtLeast(0.95)}},
		waits:      []percentile{p99, longest},
	}
}

func neighboursSuite() suite {
	ours, n := flatBarrier("default"), measure.CPUs()
	cells := settings([]shape{phase1, phase10, phase100, heat}, n, 4*n)
	return suite{
		name:       "neighbours",
		about:      "one round of a barrier, beside other work",
		cells:      cells,
		contenders: append(alsoBlind(ours), treeBarrier),
		peers:      []contender{syncBarrier},
		targets: []target{
			{"beside other work, any cell", ours, only(cells, func(c cell) bool { return !isAlone(c) }), (*row).speedUps, harness.EachAtLeast(0.9)},
			{"alone, one party a CPU, 1 and 10 µs", ours, grid([]shape{phase1, phase10}, []int{n}, matched), (*row).speedUps, harness.MeanAtLeast(1.8)},
		},
		window: 2 * defaultWindow,
		waits:  []percentile{p99, longest},
	}
}
