package main

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"time"

	xsemaphore "golang.org/x/sync/semaphore"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/semaphore"
)

// A semaphoreUse is a way to use a semaphore.
type semaphoreUse struct {
	name            string
	size            int64
	weights         []int64 // each goroutine goes round them; nil means 1
	inside, outside time.Duration
	yields          bool // the holder lets others run, as one that waits for I/O does
	context         contextKind
}

// A contextKind says what context a call gets.
type contextKind int

const (
	background  contextKind = iota
	cancellable             // one for each goroutine
	layered                 // the same, below eight values
	perCall                 // made and cancelled for each call
)

// semaphoreCells collects cells, and the use that each one's shape names.
type semaphoreCells map[string]semaphoreUse

func (uses semaphoreCells) grid(goroutines []int, loads []load, more ...semaphoreUse) []cell {
	var shapes []shape
	for _, u := range more {
		uses[u.name] = u
		shapes = append(shapes, shape{name: u.name})
	}
	return grid(shapes, goroutines, loads...)
}

func semaphoreSuite() suite {
	const brief, longer, ample = 50 * time.Nanosecond, 2 * time.Microsecond, math.MaxInt64
	var (
		uses       = semaphoreCells{}
		one, both  = []load{matched}, []load{matched, oversubscribed}
		mixed      = []int64{1, 1, 2, 1, 5, 1, 3, 8}
		roomy      = semaphoreUse{name: "roomy", size: ample}
		roomyCtx   = semaphoreUse{name: "roomy-ctx", size: 1000, context: cancellable}
		roomyHeavy = semaphoreUse{name: "roomy-heavy", size: ample, weights: []int64{1 << 40, 1, 1 << 50}}
		lock       = semaphoreUse{name: "one", size: 1, inside: brief, outside: brief}
		fewYield   = semaphoreUse{name: "four-yield", size: 4, inside: brief, yields: true}
	)
	alone := uses.grid([]int{1}, one, roomy, roomyCtx, roomyHeavy)
	crowded := uses.grid([]int{2, 8, 512}, both, roomy, roomyCtx)
	others := slices.Concat(
		uses.grid([]int{1, 8}, one,
			semaphoreUse{name: "roomy-layered", size: 1000, context: layered},
			semaphoreUse{name: "roomy-percall", size: 1000, context: perCall}),
		uses.grid([]int{2, 64}, one,
			semaphoreUse{name: "roomy-50ns", size: 1000, inside: brief, outside: brief},
			semaphoreUse{name: "roomy-300ns", size: 1000, inside: 6 * brief, outside: 6 * brief},
			semaphoreUse{name: "roomy-2µs", size: 1000, inside: longer, outside: longer}),
		uses.grid([]int{2, 8, 512}, both,
			lock,
			semaphoreUse{name: "one-2µs", size: 1, inside: longer, outside: longer},
			semaphoreUse{name: "mixed-ctx", size: 8, weights: mixed, inside: brief, outside: brief, context: cancellable}),
		uses.grid([]int{8, 512}, both,
			fewYield,
			semaphoreUse{name: "four-percall", size: 4, inside: longer, yields: true, context: perCall}),
		uses.grid([]int{8}, []load{singleP}, roomy, lock, fewYield),
	)
	ours := contender{name: "schedsync", setUp: func(c cell) measure.Workload {
		u := uses[c.shape.name]
		return u.workload(c.goroutines, semaphore.NewWeighted(u.size))
	}}
	peer := contender{name: "x/sync", setUp: func(c cell) measure.Workload {
		u := uses[c.shape.name]
		return u.workload(c.goroutines, xsemaphore.NewWeighted(u.size))
	}}
	return suite{
		name:       "semaphore",
		about:      "Acquire, work, Release, work. Roomy semaphores never fill; the others are named for their size or weights",
		cells:      slices.Concat(alone, crowded, others),
		contenders: []contender{ours},
		peers:      []contender{peer},
		targets: []target{
			{"alone", ours, alone, (*row).speedUps, harness.EachAtLeast(1.5)},
			{"crowded, with room to spare", ours, crowded, (*row).speedUps, harness.EachAtLeast(1.5)},
			{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(0.95)},
		},
		waits: []percentile{p50, p99, p999},
	}
}

// weighted is either semaphore. Neither one's methods inline, so calling them
// through an interface costs both the same.
type weighted interface {
	Acquire(context.Context, int64) error
	TryAcquire(int64) bool
	Release(int64)
}

func (u semaphoreUse) workload(goroutines int, sem weighted) measure.Workload {
	work := pace{measure.StepsFor(u.inside), measure.StepsFor(u.outside)}
	if u.weights == nil {
		u.weights = []int64{1}
	}
	return measure.Workload{
		Workers:   goroutines,
		Loop:      func(p measure.Phase) uint64 { return u.loop(sem, work, p, nil) },
		TimedLoop: func(p measure.Phase, waits *measure.WaitLog) uint64 { return u.loop(sem, work, p, waits) },
		Finish: func(uint64) error {
			if !sem.TryAcquire(u.size) {
				return errors.New("the semaphore has lost weight")
			}
			return nil
		},
	}
}

// loop notes the waits unless waits is nil.
func (u semaphoreUse) loop(sem weighted, work pace, p measure.Phase, waits *measure.WaitLog) (ops uint64) {
	ctx, cancel := u.context.make()
	var x uint64
	for turn := p.Worker() % len(u.weights); p.Lasts(); ops++ {
		if turn++; turn == len(u.weights) {
			turn = 0
		}
		var start time.Duration
		if waits != nil {
			start = measure.Now()
		}
		if err := sem.Acquire(ctx, u.weights[turn]); err != nil {
			panic(err) // nobody has cancelled it
		}
		if waits != nil {
			waits.Note(measure.Now() - start)
		}
		x = measure.Compute(x, work.inside)
		// A line of waiters that has formed tends to last. Yielding at first forms it
		// in every run, and not only in those where a holder happens to be preempted.
		if u.yields || ops == 0 && !p.Measured() {
			runtime.Gosched()
		}
		sem.Release(u.weights[turn])
		x = measure.Compute(x, work.outside)
		if u.context == perCall {
			cancel()
			ctx, cancel = u.context.make()
		}
	}
	cancel()
	measure.Keep(x)
	return ops
}

func (k contextKind) make() (context.Context, context.CancelFunc) {
	if k == background {
		return context.Background(), func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	if k == layered {
		type layer int
		for i := range layer(8) {
			ctx = context.WithValue(ctx, i, i)
		}
	}
	return ctx, cancel
}
