package main

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A workload is one contender, set up for one run.
type workload struct {
	// workers is the number of goroutines that call loop or timedLoop.
	workers int
	// loop repeats the operation while the phase lasts, and returns how often.
	// It must not read the clock.
	loop func(phase) uint64
	// timedLoop is loop, but also notes every wait.
	timedLoop func(phase, *waitLog) uint64
	// finish stops any goroutines of the workload's own, and checks its state
	// against the number of operations that the loops returned.
	finish func(ops uint64) error
}

// The stages of a run, in order.
const (
	leadIn uint32 = iota // goroutines start and queues form
	measured
	stopped
)

// leadInFor allows each worker the time to reach the lock and go to sleep.
// It does not wait for them all to get there: under a lock that seldom blocks,
// most stay in the run queue, and that is its steady state.
func leadInFor(workers int) time.Duration {
	return 10*time.Millisecond + time.Duration(workers)*5*time.Microsecond
}

// linePair is the distance that keeps two words from sharing a cache line, or
// a pair of lines that are fetched together.
const linePair = 128

// A stageFlag tells workers the stage of their run.
type stageFlag struct {
	_ [linePair]byte
	atomic.Uint32
	_ [linePair]byte
}

// A phase is one stage of a run, as a worker sees it.
type phase struct {
	flag  *stageFlag
	stage uint32
}

func (p phase) lasts() bool { return p.flag.Load() == p.stage }

// A mode says whether a run reads the clock around each wait.
type mode bool

const untimed, timed mode = false, true

// A sample is the outcome of one run.
type sample struct {
	ops          uint64
	elapsed, cpu time.Duration
	waits        histogram // empty unless the run was timed
}

func (s *sample) rate() float64     { return float64(s.ops) / s.elapsed.Seconds() }
func (s *sample) cpuPerOp() float64 { return float64(s.cpu) / float64(s.ops) }
func (s *sample) maxWait() float64  { return float64(s.waits.longest) }
func (s *sample) tailWait() float64 { return float64(s.waits.quantile(0.999)) }

var errStalled = errors.New("no operation ended within the run")

// run measures who in c for at least window.
//
// Only the steady state counts. A worker's operation that straddles the start
// of the window is left out and the one that straddles its end is counted, so
// the count is of operations that ended within it, however long the workers
// take to start or to drain.
func run(who contender, c cell, window time.Duration, m mode) (*sample, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(c.load.procs()))
	// On a busy machine, the OS can keep all workers off the CPUs for a whole
	// window. Only a repeated stall is the contender's.
	const attempts = 6
	s, err := runOnce(who.setUp(c), window, m)
	for i := 1; i < attempts && errors.Is(err, errStalled); i++ {
		s, err = runOnce(who.setUp(c), window<<i, m)
	}
	if err != nil {
		return nil, fmt.Errorf("%v in %v: %w", who, c, err)
	}
	return s, nil
}

func runOnce(w workload, window time.Duration, m mode) (*sample, error) {
	team := startCrew(w, m)
	time.Sleep(leadInFor(w.workers))

	s := new(sample)
	cpuBefore, start := cpuTime(), now()
	team.flag.Store(measured)
	time.Sleep(window) // may overrun, so the clock has the last word
	team.flag.Store(stopped)
	s.elapsed = now() - start
	s.cpu = cpuTime() - cpuBefore
	team.done.Wait()

	var total uint64
	for _, t := range team.tallies {
		total += t.leadInOps + t.ops
		s.ops += t.ops
		if m == timed {
			s.waits.merge(&t.log.waits)
		}
	}
	if err := w.finish(total); err != nil {
		return nil, err
	}
	if s.ops == 0 {
		return nil, errStalled
	}
	return s, nil
}

// A crew is the workers of one run.
type crew struct {
	flag    stageFlag
	done    sync.WaitGroup
	tallies []tally
}

// A tally is one worker's result. The loops count in local variables, so
// neighbouring tallies are written only as a phase ends.
type tally struct {
	leadInOps, ops uint64
	log            *waitLog // nil unless the run is timed
}

// startCrew creates w's workers, and releases them together.
func startCrew(w workload, m mode) *crew {
	c := &crew{tallies: make([]tally, w.workers)}
	gate := make(chan struct{})
	var ready sync.WaitGroup
	ready.Add(w.workers)
	for i := range c.tallies {
		t, loop := &c.tallies[i], w.loop
		if m == timed {
			t.log = &waitLog{flag: &c.flag}
			loop = func(p phase) uint64 { return w.timedLoop(p, t.log) }
		}
		c.done.Go(func() {
			ready.Done()
			<-gate
			t.leadInOps = loop(phase{&c.flag, leadIn})
			t.ops = loop(phase{&c.flag, measured})
		})
	}
	ready.Wait()
	runtime.GC() // so that no contender pays for another's garbage
	close(gate)
	return c
}

// A waitLog holds the waits of one worker.
type waitLog struct {
	flag  *stageFlag
	waits histogram
	_     [linePair]byte
}

// note records a wait that has just ended. Unlike an operation, it counts if
// any part of it was measured: a worker may starve from lead-in to stop.
func (l *waitLog) note(wait time.Duration) {
	if l.flag.Load() != leadIn {
		l.waits.add(wait)
	}
}
