package parallel

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// An ending is how a call has ended.
type ending struct {
	returned bool
	panicked error
}

func endingOf(f func()) (e ending) {
	testkit.Go(func() {
		defer func() { e.panicked, _ = recover().(error) }()
		f()
		e.returned = true
	})()
	return e
}

func explode() { panic(fmt.Errorf("no fuel: %w", io.EOF)) }

var failures = map[string]struct {
	fail  func()
	isOwn func(ending) bool
}{
	"panic": {explode, func(e ending) bool {
		return errors.Is(e.panicked, io.EOF) && strings.HasPrefix(e.panicked.Error(), "no fuel: EOF\n") &&
			strings.Contains(e.panicked.Error(), "parallel.explode(")
	}},
	"plain panic": {func() { panic(42) }, func(e ending) bool {
		return e.panicked != nil && strings.HasPrefix(e.panicked.Error(), "42\n") && errors.Unwrap(e.panicked) == nil
	}},
	"nested panic": {func() { For(1, func(int, int) { explode() }) }, func(e ending) bool {
		return errors.Is(e.panicked, io.EOF) && strings.Count(e.panicked.Error(), "parallel.explode(") == 1
	}},
	"panic during Goexit": {func() { defer explode(); runtime.Goexit() }, func(e ending) bool { return errors.Is(e.panicked, io.EOF) }},
	"Goexit":              {runtime.Goexit, func(e ending) bool { return e == ending{} }},
}

func TestFailureGoesOnInTheCaller(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		for loopName, loop := range loops {
			for name, f := range failures {
				forget()
				if e := endingOf(func() { loop(1000, func(int, int) { f.fail() }) }); !f.isOwn(e) {
					t.Errorf("%s after %s: %+v", loopName, name, e)
				}
				checkCover(t, 1000, rangesOf(1000))
			}
		}
	})
}

// Each of two bodies fails in turn, while the other is running.
func TestFailedLoopWaitsForItsBodiesAndStartsNoMore(t *testing.T) {
	for loopName, loop := range loops {
		for name, f := range failures {
			for _, firstFails := range []bool{false, true} {
				withWorkers(t)
				testkit.SetProcs(t, 2)
				withWorkers(t)
				var started, ended atomic.Int64
				e := endingOf(func() {
					loop(math.MaxInt, func(lo, _ int) {
						defer ended.Add(1)
						started.Add(1)
						testkit.Eventually("both bodies", func() bool { return started.Load() >= 2 })
						if lo == 0 == firstFails {
							f.fail()
						}
						testkit.Eventually("the loop to stop", hasStopped)
						runtime.Gosched()
					})
				})
				if !f.isOwn(e) || started.Load() != 2 || ended.Load() != 2 {
					t.Errorf("%s after %s: %+v; %d bodies started, and %d ended", loopName, name, e, started.Load(), ended.Load())
				}
			}
		}
	}
}

func hasStopped() bool {
	for i := range theCrew.Get().jobs {
		if j := theCrew.Get().jobs[i].Load(); j != nil && j.stopped.Load() != 0 {
			return true
		}
	}
	return false
}

func TestFirstErrorIsReturnedAsItIs(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		var calls atomic.Int64
		err := ForContext(t.Context(), math.MaxInt, func(int, int) error {
			if calls.Add(1) == 1 {
				return io.EOF
			}
			testkit.Eventually("the loop to stop", hasStopped)
			return io.ErrClosedPipe
		})
		if err != io.EOF || calls.Load() > 4 { //nolint:errorlint // not wrapped
			t.Errorf("got %v after %d calls", err, calls.Load())
		}
	})
}

func TestPanicIsNotLostBehindAnError(t *testing.T) {
	withWorkers(t)
	started := make(chan struct{})
	e := endingOf(func() {
		_ = ForContext(t.Context(), 2, func(lo, _ int) error {
			if lo == 0 {
				<-started
				return io.ErrClosedPipe
			}
			close(started)
			testkit.Eventually("the loop to stop", hasStopped)
			explode()
			return nil
		})
	})
	if !failures["panic"].isOwn(e) {
		t.Errorf("got %+v", e)
	}
}

func TestDoneContextStopsTheLoop(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		body := func(int, int) error { calls.Add(1); cancel(); return nil }
		if err := ForContext(ctx, math.MaxInt, body); !errors.Is(err, context.Canceled) || calls.Swap(0) > 4 {
			t.Errorf("a loop that cancels itself returned %v", err)
		}
		for _, n := range []int{0, 1, 1000} {
			if err := ForContext(ctx, n, body); !errors.Is(err, context.Canceled) || calls.Load() != 0 {
				t.Errorf("n=%d: got %v after %d calls", n, err, calls.Load())
			}
		}
	})
}

func TestLoopThatIsCompleteSucceeds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := ForContext(ctx, 1, func(int, int) error { cancel(); return nil }); err != nil {
		t.Error(err)
	}
}
