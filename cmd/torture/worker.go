package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/schedsync-go/schedsync/barrier"
)

// A worker is one goroutine of an episode. Apart from cancellation, workers
// share no atomics, so only the primitive orders their plain data.
type worker struct {
	e      *episode
	id     int
	rand   *rand.Rand
	bound  bool
	events tally
	steps  atomic.Uint64
	cancel atomic.Pointer[context.CancelFunc] // of a wait that peers may end
}

func (w *worker) chance(percent int) bool { return percent > 0 && w.rand.IntN(100) < percent }

func (w *worker) count(what event) { w.events[what]++ }

// step tells the watchdog that an operation has ended. Retries must not call it.
func (w *worker) step() { w.steps.Add(1) }

// hold spends a random time: spinning, yielding or asleep.
func (w *worker) hold() {
	if w.e.maxHold == 0 {
		return
	}
	d := skewed(w.rand, w.e.maxHold)
	switch {
	case d < 50: // less than reading the clock takes
		for range d / 4 {
			w.rand.Uint64()
		}
	case d > 50*time.Microsecond && w.chance(50):
		time.Sleep(d)
	case d > time.Microsecond && w.chance(20):
		runtime.Gosched()
	default:
		for start := time.Now(); time.Since(start) < d; {
		}
	}
}

// pause sometimes spends time between two operations.
func (w *worker) pause() {
	if w.chance(25) {
		w.hold()
	}
}

// timeout returns a time that is likely to end during a wait.
func (w *worker) timeout() time.Duration {
	const grain = 250 * time.Nanosecond
	return grain * skewed(w.rand, (2*w.e.maxHold+200*time.Microsecond)/grain)
}

// wait blocks in one of the two ways, and reports whether that succeeded.
func (w *worker) wait(plain func(), cancellable func(context.Context) error) bool {
	if !w.chance(w.e.impatient) {
		plain()
		return true
	}
	if w.chance(50) {
		return w.waitBriefly(cancellable)
	}
	// This context may never end, so it hides no lost wake-up.
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	w.cancel.Store(&cancel)
	return w.waitUnder(ctx, cancellable)
}

// waitBriefly waits with a deadline, and reports whether that succeeded.
func (w *worker) waitBriefly(cancellable func(context.Context) error) bool {
	ctx, cancel := context.WithTimeout(context.Background(), w.timeout())
	defer cancel()
	return w.waitUnder(ctx, cancellable)
}

func (w *worker) waitUnder(ctx context.Context, cancellable func(context.Context) error) bool {
	doneBefore := ctx.Err() != nil
	err := cancellable(ctx)
	switch {
	case err == nil && doneBefore:
		w.e.failf("a wait succeeded with a context that was already done")
	case err == nil && ctx.Err() != nil:
		w.count(lateSuccess)
	case err == nil, errors.Is(err, barrier.ErrBroken):
	case !errors.Is(err, ctx.Err()):
		w.e.failf("a wait failed with %q, but its context's error is %v", err, ctx.Err())
	case doneBefore:
		w.count(refusedWait)
	case errors.Is(err, context.Canceled):
		w.count(cancelledWait)
	default:
		w.count(expiredWait)
	}
	return err == nil
}

// cancelPeer sometimes ends another worker's wait. Called just before a
// release, it makes the two race.
func (w *worker) cancelPeer() {
	if !w.chance(w.e.impatient) {
		return
	}
	if cancel := oneOf(w.rand, w.e.workers...).cancel.Load(); cancel != nil {
		(*cancel)()
	}
}

// writes reports whether operation i should write. An episode has four phases,
// which range from read-only to write-heavy, and in long episodes make readers
// move to per-P counts and back.
func (w *worker) writes(i int, mix *mix) bool {
	return w.rand.IntN(10000) < mix[i*len(mix)/w.e.ops]
}

// A mix holds the writes in 10,000 operations, for each phase.
type mix [4]int

func newMix(e *episode) *mix {
	m := new(mix)
	for i := range m {
		m[i] = oneOf(e.rand, 0, 2, 100, 2000, 7000)
		if e.ops > 2000 && i%2 == 0 {
			m[i] = oneOf(e.rand, 0, 1)
		}
	}
	return m
}
