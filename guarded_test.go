package schedsync_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func always(*int) bool { return true }
func increment(n *int) { *n++ }

func atLeast(want int) func(*int) bool { return func(n *int) bool { return *n >= want } }

func valueOf(g *schedsync.Guarded[int]) (value int) {
	g.Read(func(n *int) { value = *n })
	return value
}

// guardedCalls are the ways to run a function.
func guardedCalls(ctx context.Context, g *schedsync.Guarded[int]) map[string]func(func(*int)) error {
	return map[string]func(func(*int)) error{
		"Do":        func(f func(*int)) error { g.Do(f); return nil },
		"Read":      func(f func(*int)) error { g.Read(f); return nil },
		"DoContext": func(f func(*int)) error { return g.DoContext(ctx, f) },
		"When":      func(f func(*int)) error { return g.When(ctx, always, f) },
		"ready":     func(f func(*int)) error { return g.When(ctx, func(n *int) bool { f(n); return true }, increment) },
	}
}

func TestGuardedIsReleasedByPanicAndGoexit(t *testing.T) {
	testkit.Watchdog(t)
	var g schedsync.Guarded[int]
	for _, call := range guardedCalls(t.Context(), &g) {
		testkit.Panics(t, "oops", func() { _ = call(func(*int) { panic("oops") }) })
		testkit.Go(func() { _ = call(func(*int) { runtime.Goexit() }) })()
		g.Do(increment)
	}
	if got := valueOf(&g); got != 5 {
		t.Errorf("the value is %d", got)
	}
}

func TestGuardedWriteThatPanicsStillWakes(t *testing.T) {
	testkit.Watchdog(t)
	var g schedsync.Guarded[int]
	join := testkit.LineUp(1, func(int) { _ = g.When(t.Context(), atLeast(1), increment) })
	testkit.Panics(t, "oops", func() { g.Do(func(n *int) { *n = 1; panic("oops") }) })
	if join(); valueOf(&g) != 2 {
		t.Error("the waiter has not run")
	}
}

func TestGuardedReadsRunSideBySide(t *testing.T) {
	testkit.Watchdog(t)
	var g schedsync.Guarded[int]
	var inside atomic.Int32
	testkit.GoN(3, func(int) {
		g.Read(func(*int) {
			inside.Add(1)
			testkit.Eventually("all readers to enter", func() bool { return inside.Load() == 3 })
		})
	})()
}

func TestGuardedRunsNothingWithADoneContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	calls := guardedCalls(ctx, new(schedsync.Guarded[int]))
	for _, name := range []string{"DoContext", "When", "ready"} {
		if err := calls[name](func(*int) { t.Errorf("%s ran", name) }); !errors.Is(err, context.Canceled) {
			t.Errorf("%s = %v", name, err)
		}
	}
}

func TestWhenServesTheOldestThatIsReady(t *testing.T) {
	testkit.Watchdog(t)
	var g schedsync.Guarded[int]
	var order []int
	needs := []int{3, 1, 5, 1, 2}
	join := testkit.LineUp(len(needs), func(i int) {
		_ = g.When(t.Context(), atLeast(needs[i]), func(n *int) { *n++; order = append(order, i) })
	})
	g.Do(increment)
	if join(); !slices.Equal(order, []int{1, 3, 0, 4, 2}) {
		t.Errorf("the order is %v", order)
	}
}

func TestWhenIsLinearInItsWaiters(t *testing.T) {
	const waiters = 1000
	synctest.Test(t, func(t *testing.T) {
		var g schedsync.Guarded[int]
		calls, released := 0, 0
		for i := range waiters {
			go func() {
				_ = g.When(t.Context(), func(n *int) bool { calls++; return *n > i%2 }, func(*int) { released++ })
			}()
			synctest.Wait()
		}
		for level := range 2 {
			g.Do(func(*int) { calls = 0 })
			g.Do(increment)
			synctest.Wait()
			if want := (level + 1) * waiters / 2; released != want || calls > 5*waiters {
				t.Errorf("%d calls of conditions release %d of %d waiters, want %d", calls, released, waiters, want)
			}
		}
	})
}

func TestWaiterThatWakesInVainKeepsItsPlace(t *testing.T) {
	testkit.SetProcs(t, 1)
	shared := atLeast(1)
	for name, condition := range map[string]func() func(*int) bool{
		"one function":    func() func(*int) bool { return shared },
		"a function each": func() func(*int) bool { return func(n *int) bool { return shared(n) } },
	} {
		synctest.Test(t, func(t *testing.T) {
			const waiters = 6
			var g schedsync.Guarded[int]
			var order []int
			for i := range waiters {
				go func() { _ = g.When(t.Context(), condition(), func(n *int) { *n--; order = append(order, i) }) }()
				synctest.Wait()
			}
			for range waiters {
				g.Do(increment)
			}
			g.Do(func(n *int) { *n, order = 0, nil }) // those who were woken have yet to run
			synctest.Wait()
			for range waiters {
				g.Do(increment)
				synctest.Wait()
			}
			if len(order) == 0 || !slices.IsSorted(order) {
				t.Errorf("with %s, the order is %v", name, order)
			}
		})
	}
}

// Two players release each other for as long as the oldest waiter has not run.
func TestLaterWaitersDoNotPutOffTheNextPass(t *testing.T) {
	type game struct {
		moves int
		over  bool
	}
	testkit.SetProcs(t, 1)
	synctest.Test(t, func(t *testing.T) {
		const tooMany = 10_000
		var g schedsync.Guarded[game]
		start := func(f func()) { go f(); synctest.Wait() }
		for range 10 { // enough for a pass not to start again
			start(func() { _ = g.When(t.Context(), func(s *game) bool { return s.over && t != nil }, func(*game) {}) })
		}
		start(func() {
			_ = g.When(t.Context(), func(s *game) bool { return s.moves > 3 }, func(s *game) { s.over = true })
		})
		for player := range 2 {
			start(func() {
				for playing := true; playing; {
					myTurn := func(s *game) bool { return s.over || s.moves > 0 && s.moves%2 == player }
					_ = g.When(t.Context(), myTurn, func(s *game) {
						s.moves++
						playing = !s.over && s.moves < tooMany
					})
				}
			})
		}
		g.Do(func(s *game) { s.moves = 1 })
		synctest.Wait()
		g.Read(func(s *game) {
			if s.moves >= tooMany {
				t.Errorf("the oldest waiter was passed over for %d writes", s.moves)
			}
		})
	})
}

func TestPanicInReadyReachesItsOwnCaller(t *testing.T) {
	testkit.Watchdog(t)
	var g schedsync.Guarded[int]
	calls := 0
	join := testkit.LineUp(2, func(i int) {
		if i == 1 {
			_ = g.When(t.Context(), atLeast(1), increment)
			return
		}
		testkit.Panics(t, "only once", func() {
			_ = g.When(t.Context(), func(*int) bool {
				if calls++; calls == 2 {
					panic("only once")
				}
				return false
			}, increment)
		})
	})
	g.Do(increment)
	if join(); valueOf(&g) != 2 {
		t.Error("the waiter behind has not run")
	}
}

func TestWhenGivesUpThoughTheLockIsHeld(t *testing.T) {
	for _, woken := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			var g schedsync.Guarded[int]
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			start, evaluations := time.Now(), 0
			go func() {
				err := g.When(ctx, func(n *int) bool { evaluations++; return *n > 0 }, increment)
				evaluations++ // no race with the goroutines that called ready
				if took := time.Since(start); err != nil && took != time.Second {
					t.Errorf("When = %v after %v", err, took)
				}
			}()
			synctest.Wait()
			go func() { _ = g.When(t.Context(), atLeast(1), func(n *int) { *n += 10 }) }()
			synctest.Wait()
			g.Do(func(n *int) {
				if woken {
					*n = 1
				}
			})
			_ = g.DoContext(t.Context(), func(n *int) { time.Sleep(time.Hour); *n = max(*n, 1) })
			if synctest.Wait(); valueOf(&g) < 11 {
				t.Error("the waiter behind has not run")
			}
		})
	}
}

func TestWhenPassesItemsThroughABoundedQueue(t *testing.T) {
	testkit.Watchdog(t)
	const pairs, each, capacity = 4, 500, 2
	var g schedsync.Guarded[int]
	testkit.GoN(2*pairs, func(i int) {
		ready, change := atLeast(1), -1
		if i%2 == 0 {
			ready, change = func(n *int) bool { return *n < capacity }, 1
		}
		// Patience grows with each failure, as a slow build takes microseconds to make a context.
		for done, failures := 0, 0; done < each; failures++ {
			ctx, cancel := context.WithTimeout(t.Context(), time.Duration(done%7*20+1+failures)*time.Microsecond)
			if i < pairs {
				ctx = context.Background()
			}
			ran := false
			err := g.When(ctx, ready, func(n *int) {
				if *n, ran = *n+change, true; *n < 0 || *n > capacity {
					t.Errorf("the queue holds %d", *n)
				}
				done, failures = done+1, -1
			})
			if cancel(); ran != (err == nil) {
				t.Errorf("When = %v, and f has run: %t", err, ran)
			}
		}
	})()
	if left := valueOf(&g); left != 0 {
		t.Errorf("%d items are left", left)
	}
}

func TestGuardedAllocatesNothing(t *testing.T) {
	if annotate.Enabled {
		t.Skip("observers allocate")
	}
	g, ctx, captured := new(schedsync.Guarded[int]), t.Context(), 0
	if n := testing.AllocsPerRun(100, func() {
		g.Do(func(n *int) { *n += captured })
		g.Read(func(n *int) { captured = *n })
		_ = g.DoContext(ctx, func(n *int) { *n += captured })
		_ = g.When(ctx, always, func(n *int) { *n += captured })
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
