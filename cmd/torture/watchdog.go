package main

import (
	"fmt"
	"io"
	"regexp"
	"runtime"
	"runtime/metrics"
	"runtime/pprof"
	"time"
)

const (
	tick = 50 * time.Millisecond
	// While goroutines can run, the machine may just be slow, and the watchdog
	// waits this many times as long before it calls that a livelock.
	busyAllowance = 4
)

// watch plays e, and returns its fault if it has one.
//
// It measures a standstill in the ticks that it receives, not by the clock. So
// time in which the process is stopped or starved does not count.
func watch(e *episode, ticks <-chan time.Time, patience time.Duration) *fault {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer e.reportPanic()
		e.subject.play(e)
	}()
	var steps uint64
	for still := time.Duration(0); still < patience; {
		select {
		case what := <-e.faults:
			return &fault{e, what}
		case <-done:
			if len(e.faults) == 0 {
				return nil
			}
		case <-ticks:
			switch now := e.steps(); {
			case now != steps:
				steps, still = now, 0
			case othersCanRun():
				still += tick / busyAllowance
			default:
				still += tick
			}
		}
	}
	return &fault{e, fmt.Sprintf("stuck: no operation has ended for at least %v", patience)}
}

func othersCanRun() bool {
	samples := []metrics.Sample{
		{Name: "/sched/goroutines/running:goroutines"},
		{Name: "/sched/goroutines/runnable:goroutines"},
	}
	metrics.Read(samples)
	return samples[0].Value.Uint64()+samples[1].Value.Uint64() > 1
}

// A fault is a broken invariant or a standstill.
type fault struct {
	*episode
	what string
}

func (f *fault) dump(w io.Writer) {
	printf(w, "FAIL: %s: %s\n\n", f.subject.name, f.what)
	printf(w, "episode %d, seed %d, GOMAXPROCS now %d\n", f.number, f.seed, runtime.GOMAXPROCS(0))
	printf(w, "%d goroutines (%d%% thread-bound) with %d operations each, holds up to %v, %d%% impatient waits, %v parking\n",
		f.goroutines, f.bound, f.ops, f.maxHold, f.impatient, f.parking)
	printf(w, "operations ended:")
	for _, worker := range f.workers {
		printf(w, " %d", worker.steps.Load())
	}
	printf(w, "\nthe same episodes again: -seed %d -only '^%s$'\n\n", f.seed, regexp.QuoteMeta(f.subject.name))
	if v := f.shown.Load(); v != nil {
		printf(w, "fields of %v:\n", v.Type())
		printFields(w, *v)
	}
	printf(w, "\n")
	_ = pprof.Lookup("goroutine").WriteTo(w, 2) // as in printf
}
