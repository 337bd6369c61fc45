//go:build schedsync_debug

package deadlock_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/deadlock"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

type (
	readLocker interface {
		locker
		RLock()
		RUnlock()
		TryRLock() bool
		RLocker() sync.Locker
	}
	timedLocker interface {
		locker
		TryLockFor(time.Duration) bool
	}
	contextLocker interface {
		locker
		LockContext(context.Context) error
	}
)

// innermost matches the function at the top of each stack in a report.
var innermost = regexp.MustCompile(` at\n +\S+\.(\w+)\n +.+_test\.go:\d+\n`)

// await takes the next report, and checks its kind and, if any are given, the
// callers that it names.
func (got inbox) await(t *testing.T, kind deadlock.Kind, callers ...string) (text string) {
	t.Helper()
	if kind < deadlock.LongWait && len(got) == 0 {
		t.Fatalf("no %v was reported", kind)
	}
	r := <-got
	var named []string
	for _, m := range innermost.FindAllStringSubmatch(r.Text, -1) {
		named = append(named, m[1])
	}
	if r.Kind != kind || callers != nil && !slices.Equal(named, callers) {
		t.Errorf("%v names %q, want %v naming %q:\n%s", r.Kind, named, kind, callers, r.Text)
	}
	return r.Text
}

func first(l sync.Locker)  { l.Lock() }
func second(l sync.Locker) { l.Lock() }

func pair(a, b sync.Locker) {
	first(a)
	second(b)
	b.Unlock()
	a.Unlock()
}

func TestCycleOfAnyLengthIsReportedOnce(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		for _, n := range []int{2, 3, 4, 100} {
			ring := make([]locker, n)
			for i := range ring {
				ring[i] = fresh()
			}
			for i := range n - 1 {
				testkit.Go(func() { pair(ring[i], ring[i+1]) })()
			}
			if len(got) > 0 {
				t.Fatalf("a chain of %d is reported", n)
			}
			nest(ring[n-1], ring[0])
			got.await(t, deadlock.Cycle, append(slices.Repeat([]string{"first", "second"}, n-1), "nest", "nest")...)
			for i := range ring {
				pair(ring[i], ring[(i+1)%n])
			}
		}
	})
}

func TestCycleThroughEveryType(t *testing.T) {
	got := listen(t)
	var ring []locker
	for _, kind := range kinds {
		ring = append(ring, kind.make())
	}
	for i := range ring {
		pair(ring[i], ring[(i+1)%len(ring)])
	}
	got.await(t, deadlock.Cycle, slices.Repeat([]string{"first", "second"}, len(ring))...)
}

func TestCycleIsReportedBeforeTheWait(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		a, b := fresh(), fresh()
		pair(a, b)
		a.Lock()
		wait := testkit.Go(func() { pair(b, a) })
		testkit.Eventually("a report", func() bool { return len(got) > 0 })
		a.Unlock()
		wait()
		got.await(t, deadlock.Cycle)
	})
}

func TestOneInversionUnderManyLocksIsOneReport(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		a, b := fresh(), fresh()
		pair(a, b)
		nest(b, fresh(), fresh(), a)
		got.await(t, deadlock.Cycle, "first", "second", "nest", "nest")
	})
}

func TestReportedCycleOutlivesAForeignUnlock(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		a, b := fresh(), fresh()
		a.Lock()
		nest(b)
		wait := testkit.Go(func() { nest(b, a) })
		testkit.Eventually("a report", func() bool { return len(got) > 0 })
		testkit.Go(a.Unlock)()
		wait()
		got.await(t, deadlock.Cycle)
		nest(a, b)
	})
}

func TestReadLocksHaveAnOrder(t *testing.T) {
	each(t, func(t *testing.T, fresh func() readLocker, got inbox) {
		a, b := fresh(), fresh()
		pair(a.RLocker(), b.RLocker())
		nest(b.RLocker(), a.RLocker())
		got.await(t, deadlock.Cycle, "first", "second", "nest", "nest")
	})
}

func TestContextsImplyOrder(t *testing.T) {
	each(t, func(t *testing.T, fresh func() contextLocker, got inbox) {
		a, b := fresh(), fresh()
		nest(a, b)
		b.Lock()
		if err := a.LockContext(t.Context()); err != nil {
			t.Fatal(err)
		}
		a.Unlock()
		b.Unlock()
		got.await(t, deadlock.Cycle)
	})
}

func TestTimeoutsImplyNoOrder(t *testing.T) {
	each(t, func(t *testing.T, fresh func() timedLocker, _ inbox) {
		a, b := fresh(), fresh()
		nest(a, b)
		testkit.Go(a.Lock)()
		b.Lock()
		if a.TryLockFor(time.Millisecond) {
			t.Fatal("took a held lock")
		}
		b.Unlock()
		a.Unlock()
	})
}

func TestTryLockImpliesNoOrderButHolds(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		a, b := fresh(), fresh()
		nest(a, b)
		b.Lock()
		if !a.TryLock() || a.TryLock() || len(got) > 0 {
			t.Fatal("TryLock is wrong, or reported")
		}
		a.Unlock()
		b.Unlock()
		if !b.TryLock() {
			t.Fatal("TryLock failed on a free lock")
		}
		nest(a)
		b.Unlock()
		got.await(t, deadlock.Cycle)
	})
}

func TestUnlockByAnotherWithdrawsTheOrder(t *testing.T) {
	each(t, func(_ *testing.T, fresh func() locker, _ inbox) {
		a, b := fresh(), fresh()
		for range 3 {
			a.Lock()
			nest(b)
			testkit.Go(a.Unlock)()
			nest(b)
		}
		nest(b, a)
	})
}

func TestRelockingIsNoCycle(t *testing.T) {
	each(t, func(_ *testing.T, fresh func() locker, _ inbox) {
		a, b := fresh(), fresh()
		wait := testkit.Go(func() {
			a.Lock()
			nest(b, a)
		})
		testkit.Asleep(1)
		a.Unlock()
		wait()
	})
}

func TestReusedAddressStartsAfresh(t *testing.T) {
	each(t, func(_ *testing.T, fresh func() locker, _ inbox) {
		a, b := fresh(), fresh()
		nest(a, b)
		reflect.ValueOf(a).Elem().SetZero()
		nest(b, a)
	})
}

func TestCopyStartsAfresh(t *testing.T) {
	listen(t)
	var a, b, c schedsync.Mutex
	nest(&a, &b)
	reflect.ValueOf(&c).Elem().Set(reflect.ValueOf(&a).Elem())
	nest(&b, &c)
}

// Waves of goroutines reuse the runtime's descriptors, so a wrong id would lend
// one goroutine the holds of another.
func TestConsistentOrderIsSilent(t *testing.T) {
	each(t, func(_ *testing.T, fresh func() locker, _ inbox) {
		locks := []locker{fresh(), fresh(), fresh(), fresh()}
		for wave := range uint64(10) {
			kept := fresh()
			testkit.Go(kept.Lock)()
			testkit.GoN(8, func(i int) {
				random := rand.New(rand.NewPCG(wave, uint64(i)))
				for _, l := range locks {
					if random.IntN(2) == 0 {
						l.Lock()
						defer l.Unlock()
						runtime.Gosched()
					}
				}
			})()
			kept.Unlock()
			nest(locks[0], kept)
		}
	})
}

func TestRecursiveRead(t *testing.T) {
	each(t, func(t *testing.T, fresh func() readLocker, got inbox) {
		l, between := fresh().RLocker(), fresh()
		for range 3 {
			first(l)
			pair(between, l)
			l.Unlock()
		}
		got.await(t, deadlock.RecursiveRead, "first", "second")
	})
}

func TestReadAfterAnotherReleasedIsSilent(t *testing.T) {
	each(t, func(t *testing.T, fresh func() readLocker, _ inbox) {
		l := fresh()
		for range 3 { // beside no other reader, then one, then two
			l.RLock()
			testkit.Go(l.RUnlock)()
			l.RLock()
			if !l.TryRLock() {
				t.Fatal("TryRLock failed among readers")
			}
			l.RUnlock()
			l.RUnlock()
			testkit.Go(l.RLock)()
			defer l.RUnlock()
		}
	})
}

func TestDowngradeLeavesAReadLock(t *testing.T) {
	got := listen(t)
	var l schedsync.RWMutex
	l.Lock()
	l.Downgrade()
	nest(l.RLocker())
	l.RUnlock()
	got.await(t, deadlock.RecursiveRead)
}

func TestOnlyTheLatest64HoldsCount(t *testing.T) {
	got := listen(t)
	for _, held := range []int{64, 65} {
		locks := make([]schedsync.Mutex, held+1)
		nest(&locks[held], &locks[0])
		for i := range held {
			locks[i].TryLock()
		}
		nest(&locks[held])
		for i := range held {
			locks[i].Unlock()
		}
		if held == 64 {
			got.await(t, deadlock.Cycle)
		}
	}
}

func TestRecursiveReadIsSeenAsFarBackAsACycle(t *testing.T) {
	got := listen(t)
	var l schedsync.RWMutex
	l.RLock()
	defer l.RUnlock()
	for range 63 {
		between := new(schedsync.Mutex)
		between.TryLock()
		defer between.Unlock()
	}
	nest(l.RLocker())
	got.await(t, deadlock.RecursiveRead)
}

func TestAnOuterLockExcusesACycleUntilItIsLeftOut(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		outer, a, b := fresh(), fresh(), fresh()
		nest(outer, a, b)
		nest(outer, b, a)
		if len(got) != 0 {
			t.Fatalf("reported under the outer lock:\n%s", (<-got).Text)
		}
		pair(a, b)
		got.await(t, deadlock.Cycle, "nest", "nest", "first", "second")
		pair(b, a)
	})
}
