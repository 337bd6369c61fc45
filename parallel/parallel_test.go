package parallel

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/preempt"
)

type stretch struct{ lo, hi int }

// loops has each function, as a For.
var loops = map[string]func(n int, body func(lo, hi int)){
	"For": For,
	"ForContext": func(n int, body func(lo, hi int)) {
		if err := ForContext(context.Background(), n, func(lo, hi int) error { body(lo, hi); return nil }); err != nil {
			panic(err)
		}
	},
	"Reduce": func(n int, body func(lo, hi int)) {
		Reduce(n, func(lo, hi int) int { body(lo, hi); return 0 }, sum)
	},
}

func sum[T int | float64](a, b T) T { return a + b }

func checkCover(t *testing.T, n int, ranges []stretch) {
	t.Helper()
	next := 0
	for _, r := range ranges {
		if r.lo != next || r.hi <= r.lo {
			t.Fatalf("n=%d: range %v follows %d", n, r, next)
		}
		next = r.hi
	}
	if next != max(n, 0) {
		t.Fatalf("n=%d: the ranges end at %d", n, next)
	}
}

var sizes = []int{math.MinInt, -1, 0, 1, 2, 3, 63, 64, 65, 1000, maxUnits, maxUnits + 1, 1<<30 + 7, math.MaxInt - 1, math.MaxInt}

func TestRangesCoverTheLoop(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		for _, loop := range loops {
			for _, n := range slices.Concat(sizes, sizes) { // of unknown cost, and of known
				var mu sync.Mutex
				var ranges []stretch
				loop(n, func(lo, hi int) {
					runtime.Gosched()
					mu.Lock()
					defer mu.Unlock()
					ranges = append(ranges, stretch{lo, hi})
				})
				slices.SortFunc(ranges, func(a, b stretch) int { return cmp.Compare(a.lo, b.lo) })
				checkCover(t, n, ranges)
			}
		}
	})
}

func rangesOf(n int) []stretch {
	return Reduce(n, func(lo, hi int) []stretch { return []stretch{{lo, hi}} }, func(a, b []stretch) []stretch { return append(a, b...) })
}

func TestReduceFoldsTheSameRangesFromTheLeft(t *testing.T) {
	first := map[int][]stretch{}
	eachWay(t, func(t *testing.T) {
		for _, n := range sizes {
			got := rangesOf(n)
			checkCover(t, n, got)
			if want, ok := first[n]; ok && !slices.Equal(got, want) || len(got) > 1024 {
				t.Errorf("n=%d: %d ranges, and %d before", n, len(got), len(want))
			}
			first[n] = got
		}
	})
}

// A change here would change the last bits of users' sums.
func TestReduceKeepsItsRanges(t *testing.T) {
	for n, want := range map[int][2]int{40: {40, 1}, 1400: {64, 22}, 1_000_000: {1000, 1000}, 1 << 30: {1024, 1 << 20}} {
		if got := rangesOf(n); len(got) != want[0] || got[0].hi != want[1] {
			t.Errorf("n=%d: %d ranges from %v on, want %v", n, len(got), got[0], want)
		}
	}
}

func TestFloatingPointSumHasTheSameBits(t *testing.T) {
	random, terms := rand.New(rand.NewPCG(1, 2)), make([]float64, 200_000)
	for i := range terms {
		terms[i] = random.NormFloat64() * math.Pow(10, 12*random.Float64())
	}
	sums := map[uint64]bool{}
	eachWay(t, func(*testing.T) {
		for range 20 {
			sums[math.Float64bits(Reduce(len(terms), func(lo, hi int) (s float64) {
				for _, x := range terms[lo:hi] {
					s += x
				}
				return s
			}, sum))] = true
		}
	})
	if len(sums) != 1 {
		t.Errorf("%d different sums", len(sums))
	}
}

func TestMisusePanicsBeforeAnyWork(t *testing.T) {
	body := func(int, int) error { t.Error("a body ran"); return nil }
	part := func(int, int) int { t.Error("a part ran"); return 0 }
	for _, n := range []int{0, 5} {
		testkit.Panics(t, "For with a nil body", func() { For(n, nil) })
		testkit.Panics(t, "nil body", func() { _ = ForContext(t.Context(), n, nil) })
		testkit.Panics(t, "nil context", func() { _ = ForContext(nil, n, body) }) //nolint:staticcheck // the misuse under test
		testkit.Panics(t, "nil part", func() { Reduce(n, nil, sum[int]) })
		testkit.Panics(t, "nil combine", func() { Reduce(n, part, nil) })
	}
}

// Under -race this also checks the edges into and out of the bodies.
func TestNestedAndConcurrentLoops(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		testkit.GoN(2*maxJobs, func(caller int) {
			for range 5 {
				in, out := make([]int, 12*300), make([]int, 12*300)
				for i := range in {
					in[i] = i + caller
				}
				For(12, func(lo, hi int) {
					for row := lo; row < hi; row++ {
						For(300, func(lo, hi int) {
							runtime.Gosched()
							for i := row*300 + lo; i < row*300+hi; i++ {
								out[i] += in[i]
							}
						})
					}
				})
				if !slices.Equal(in, out) {
					t.Error("an item was left out, or done twice")
				}
			}
		})()
	})
}

func TestLoopsShareTheirWorkers(t *testing.T) {
	withWorkers(t)
	const callers = 20
	var inside, most atomic.Int64
	testkit.GoN(callers, func(int) {
		For(200, func(int, int) {
			for n := inside.Add(1); n > most.Load(); {
				most.Store(n)
			}
			runtime.Gosched()
			inside.Add(-1)
		})
	})()
	if limit := int64(callers + preempt.Current().Processors()); most.Load() > limit {
		t.Errorf("%d bodies ran at once, want at most %d", most.Load(), limit)
	}
}

// together has two bodies run at once, and hangs if they cannot.
func together(loop func(int, func(lo, hi int))) {
	meet := make(chan struct{})
	loop(2, func(lo, _ int) {
		if lo == 0 {
			meet <- struct{}{}
		} else {
			<-meet
		}
	})
}

func TestALoopOfUnknownCostIsSharedAtOnce(t *testing.T) {
	for _, loop := range loops {
		withWorkers(t)
		together(loop)
	}
}

func TestLoopNeverWaitsForABusyWorker(t *testing.T) {
	withWorkers(t)
	var held atomic.Int64
	release, n := make(chan struct{}), preempt.Current().Processors()
	defer testkit.Go(func() { For(n, func(int, int) { held.Add(1); <-release }) })()
	defer close(release)
	testkit.Eventually("all workers to be busy", func() bool { return held.Load() == int64(min(n, maxWidth)) })
	if got := Reduce(1000, func(lo, hi int) int { return hi - lo }, sum); got != 1000 {
		t.Errorf("got %d items", got)
	}
}

func TestSleepingLeaderLendsItsProcessorToANestedLoop(t *testing.T) {
	withWorkers(t)
	testkit.SetProcs(t, 2)
	preempt.Refresh()
	started := make(chan struct{})
	For(2, func(lo, _ int) {
		if lo == 0 {
			<-started
			return
		}
		close(started)
		together(For)
	})
}

func TestWorkersEnd(t *testing.T) {
	withWorkers(t)
	together(For)
	testkit.Eventually("the seats to empty", func() bool {
		seats := &theCrew.Get().seats
		for i := range seats {
			if seats[i].Load() != 0 {
				return false
			}
		}
		return true
	})
	for i := range theCrew.Get().jobs {
		if j := theCrew.Get().jobs[i].Load(); j != nil && j.loop.Get().plain != nil {
			t.Error("a job keeps a body alive")
		}
	}
}

func TestLoopsInABubbleBesideOthers(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		defer testkit.Go(func() {
			for range 200 {
				For(100, func(int, int) { runtime.Gosched() })
			}
		})()
		synctest.Test(t, func(t *testing.T) {
			start, items := time.Now(), make(chan int, 100) // fatal to use from outside
			For(cap(items), func(lo, hi int) {
				time.Sleep(time.Hour)
				for i := lo; i < hi; i++ {
					items <- i
				}
			})
			if len(items) != cap(items) || time.Since(start) < time.Hour {
				t.Errorf("%d items after %v", len(items), time.Since(start))
			}
		})
	})
}

func TestAllocations(t *testing.T) {
	if rt.Race {
		t.Skip("the race build allocates")
	}
	body, part := func(int, int) {}, func(int, int) int { return 0 }
	for _, n := range []int{100, 1 << 20} {
		if got := testing.AllocsPerRun(100, func() { For(n, body) }); got > 0 {
			t.Errorf("For(%d) makes %v allocations", n, got)
		}
		if got := testing.AllocsPerRun(100, func() { Reduce(n, part, sum) }); got > 0 {
			t.Errorf("Reduce(%d) makes %v allocations", n, got)
		}
	}
}
