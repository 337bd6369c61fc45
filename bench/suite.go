package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
)

// suites lists every suite. Each is declared in a suite_*.go file.
func suites() []suite {
	return []suite{
		mutexSuite(),
		uncontendedSuite(),
		apartSuite(),
		waitSuite(),
		crowdSuite(),
		parkerSuite(),
		burstSuite(),
		occasionalSuite(),
		httpSuite(),
		deadlineSuite(),
		yieldSuite(),
		trySuite(),
		condSuite(),
		waitersSuite(),
		whenSuite(),
		signalsSuite(),
		releaseSuite(),
		doSuite(),
		rwMutexSuite(),
		readersSuite(),
		herdSuite(),
		rcuSuite(),
		keyedSuite(),
		queueSuite(),
		spinningSuite(),
		unlockSuite(),
		semaphoreSuite(),
		barrierSuite(),
		openMPSuite(),
		loopsSuite(),
		plainSuite(),
		halvesSuite(),
		skippingSuite(),
		sharingSuite(),
		neighboursSuite(),
		debugSuite(),
	}
}

// defaultWindow is the measured part of a run, unless the suite sets its own.
const defaultWindow = 60 * time.Millisecond

// A suite runs its contenders and peers in each of its cells.
type suite struct {
	name       string
	about      string // what one operation is
	cells      []cell
	contenders []contender
	peers      []contender // ratios are to the fastest of these in each cell
	targets    []target
	lacks      string // why it cannot run here, if so

	window time.Duration // of one run; zero means defaultWindow
	timing timing
	waits  []percentile // to report; nil means p99.9 and the longest
}

// A timing says which runs of a suite time the waits.
type timing int

const (
	oneRound   timing = iota // one run beside those that give the throughput
	everyRound               // as many as give the throughput
	sameRuns                 // those that give the throughput, as few calls are timed
	noRuns                   // none, as nobody waits for a lock
)

// everyone returns the contenders, then the peers.
func (s suite) everyone() []contender { return slices.Concat(s.contenders, s.peers) }

// A contender is one implementation under measurement.
type contender struct {
	name  string
	setUp func(cell) measure.Workload // makes fresh state for one run
	blind bool                        // it runs with the hints of package preempt off
}

func (c contender) String() string { return c.name }

// A shape is a kind of work: how long an operation computes inside and outside
// the lock, beyond updating two shared words.
type shape struct {
	name            string
	inside, outside time.Duration
	writeEvery      int  // for reader-writer locks; 0 means never
	timeUnlock      bool // for plain locks: time Unlock instead of Lock
	countTries      bool // beside a holder: count the calls of TryLock instead of its turns

	spec   scenario.Spec // instead of those, for contenders built from a scenario
	visits visits        // of an occasional caller
	step   step          // of a compute job
}

// A cell is one setting in which contenders are compared.
type cell struct {
	shape      shape
	goroutines int
	load       load
	company    company
}

func (c cell) String() string {
	return fmt.Sprintf("%s/g=%d/p=%v%s", c.shape.name, c.goroutines, c.load, c.company.suffix)
}

// A load is GOMAXPROCS as a multiple of the CPUs.
type load int

const (
	singleP        load = 0 // GOMAXPROCS = 1, whatever the CPUs
	matched        load = 1
	oversubscribed load = 4
)

func (l load) procs() int { return max(1, int(l)*measure.CPUs()) }

func (l load) String() string {
	if l == singleP {
		return "1"
	}
	return fmt.Sprintf("%dx", int(l))
}

// grid returns a cell for every combination of its arguments.
func grid(shapes []shape, goroutines []int, loads ...load) []cell {
	var cells []cell
	for _, l := range loads {
		for _, s := range shapes {
			for _, g := range goroutines {
				cells = append(cells, cell{shape: s, goroutines: g, load: l})
			}
		}
	}
	return cells
}
