package semaphore_test

import (
	"context"
	"errors"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/semaphore"
)

const overRelease = "semaphore: released more than held"

// A request is a call of Acquire in a goroutine of its own, in a synctest bubble.
type request struct {
	weight int64
	cancel func()
	result chan error
}

// ask returns once the request has ended or sleeps.
func ask(t *testing.T, s *semaphore.Weighted, n int64) *request {
	ctx, cancel := context.WithCancel(t.Context())
	r := &request{n, cancel, make(chan error, 1)}
	go func() { r.result <- s.Acquire(ctx, n) }()
	synctest.Wait()
	return r
}

// The states of a request.
const waiting, holding, failed = "waiting", "holding", "failed"

func (r *request) state() string {
	synctest.Wait()
	select {
	case err := <-r.result:
		if r.result <- err; err != nil {
			return failed
		}
		return holding
	default:
		return waiting
	}
}

func expect(t *testing.T, want string, requests ...*request) {
	t.Helper()
	for _, r := range requests {
		if got := r.state(); got != want {
			t.Fatalf("the request for %d is %s, want %s", r.weight, got, want)
		}
	}
}

func TestCancelledFirstWaiterLetsFollowersIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := semaphore.NewWeighted(3)
		acquire(s, 1)
		first, second, third, zero, last := ask(t, s, 3), ask(t, s, 1), ask(t, s, 1), ask(t, s, 0), ask(t, s, 1)
		expect(t, waiting, first, second, third, zero, last)
		first.cancel()
		expect(t, failed, first)
		expect(t, holding, second, third, zero)
		expect(t, waiting, last)
	})
}

func TestRequestAboveTheSizeBlocksNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := semaphore.NewWeighted(2)
		large := ask(t, s, 5)
		checkFree(t, s, 2)
		s.Resize(4)
		checkFree(t, s, 4)
		expect(t, waiting, large)
		s.Resize(6)
		expect(t, holding, large)
		checkFree(t, s, 1)
	})
}

func TestShrinkingRevokesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := semaphore.NewWeighted(5)
		acquire(s, 5)
		s.Resize(2)
		zero, one := ask(t, s, 0), ask(t, s, 1)
		s.Release(2)
		expect(t, waiting, zero, one)
		s.Release(1)
		expect(t, holding, zero)
		expect(t, waiting, one)
		s.Release(2)
		expect(t, holding, one)
		checkFree(t, s, 1)
	})
}

func TestWaiterStepsAsideAndKeepsItsPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := semaphore.NewWeighted(4)
		acquire(s, 2)
		large, passer, later := ask(t, s, 4), ask(t, s, 1), ask(t, s, 1)
		s.Resize(3)
		expect(t, holding, passer)
		s.Resize(4)
		expect(t, waiting, large, later)
		s.Release(3)
		expect(t, holding, large)
		expect(t, waiting, later)
	})
}

func TestMisuseChangesNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		testkit.Panics(t, "size < 0", func() { semaphore.NewWeighted(-1) })
		s := semaphore.NewWeighted(3)
		misuse := func() {
			for _, n := range []int64{-1, math.MinInt64} {
				testkit.Panics(t, "n < 0", func() { acquire(s, n) })
				testkit.Panics(t, "n < 0", func() { s.TryAcquire(n) })
				testkit.Panics(t, "n < 0", func() { s.Release(n) })
				testkit.Panics(t, "size < 0", func() { s.Resize(n) })
			}
			testkit.Panics(t, overRelease, func() { s.Release(3) })
			testkit.Panics(t, overRelease, func() { s.Release(math.MaxInt64) })
		}
		acquire(s, 2)
		misuse()
		checkFree(t, s, 1)
		waiter := ask(t, s, 2)
		misuse()
		expect(t, waiting, waiter)
		s.Release(2)
		expect(t, holding, waiter)
		checkFree(t, s, 1)
	})
}

func TestZeroValueHasSizeZero(t *testing.T) {
	checkFree(t, new(semaphore.Weighted), 0)
	testkit.Panics(t, overRelease, func() { new(semaphore.Weighted).Release(1) })
	var s semaphore.Weighted
	join := testkit.GoN(4, func(int) { acquire(&s, 1) })
	s.Resize(5)
	join()
	checkFree(t, &s, 1)
}

func TestDoneContextNeverAcquires(t *testing.T) {
	s := semaphore.NewWeighted(1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for n := range int64(3) {
		if err := s.Acquire(ctx, n); !errors.Is(err, context.Canceled) {
			t.Errorf("Acquire(%d) = %v, want %v", n, err, context.Canceled)
		}
	}
	checkFree(t, s, 1)
}

func TestCancelBeforeReleaseKeepsTheWaiterOut(t *testing.T) {
	s := semaphore.NewWeighted(1)
	for range 2000 {
		acquire(s, 1)
		ctx, cancel := context.WithCancel(t.Context())
		join := testkit.Go(func() { cancel(); s.Release(1) })
		if s.Acquire(ctx, 1) == nil {
			t.Fatal("acquired what was released after the cancellation")
		}
		join()
		checkFree(t, s, 1)
	}
}

func TestWaitAboveTheSizeLetsFakeTimeAdvance(t *testing.T) {
	s := semaphore.NewWeighted(0)
	for size := range int64(2) {
		synctest.Test(t, func(t *testing.T) {
			start := time.Now()
			time.AfterFunc(time.Hour, func() { s.Resize(size + 1) })
			if acquire(s, size+1); time.Since(start) != time.Hour {
				t.Errorf("waited %v, want an hour", time.Since(start))
			}
			s.Release(size + 1)
		})
	}
}

func TestCallsThatFitDoNotAllocate(t *testing.T) {
	if annotate.Debug {
		t.Skip("the debug build allocates")
	}
	s := semaphore.NewWeighted(1)
	s.Resize(math.MaxInt64)
	if n := testing.AllocsPerRun(100, func() {
		if s.Acquire(t.Context(), 1<<62) != nil || !s.TryAcquire(1) || s.TryAcquire(1<<62) {
			t.Error("the wrong calls succeed")
		}
		s.Release(1<<62 + 1)
	}); n != 0 {
		t.Errorf("%v allocations a run", n)
	}
}
