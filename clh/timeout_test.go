package clh_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/child"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A line is a held lock with sleepers behind it, numbered from 0.
type line struct {
	clh.TimeoutMutex
	joins   []func() // each waits for one waiter to return
	entered []int
}

// newLine queues one waiter for each context.
func newLine(parking preempt.Parking, contexts ...context.Context) *line {
	l := new(line)
	l.Parking = parking
	l.Lock()
	for _, ctx := range contexts {
		l.add(func() bool { return l.LockContext(ctx) == nil })
		testkit.Asleep(len(l.joins))
	}
	return l
}

func (l *line) add(acquire func() bool) {
	i := len(l.joins)
	l.joins = append(l.joins, testkit.Go(func() {
		if acquire() {
			l.entered = append(l.entered, i)
			l.Unlock()
		}
	}))
}

// check waits for all, and checks that the lock is idle and that they entered
// in one of the given orders.
func (l *line) check(t *testing.T, orders ...[]int) {
	t.Helper()
	for _, join := range l.joins {
		join()
	}
	if !slices.ContainsFunc(orders, func(order []int) bool { return slices.Equal(l.entered, order) }) {
		t.Errorf("waiters entered as %v, want one of %v", l.entered, orders)
	}
	if !l.TryLock() {
		t.Fatal("TryLock failed on an idle lock")
	}
	l.Unlock()
}

func cancellable(t *testing.T, n int) (contexts []context.Context, cancels []func()) {
	for range n {
		ctx, cancel := context.WithCancel(t.Context())
		contexts, cancels = append(contexts, ctx), append(cancels, cancel)
	}
	return contexts, cancels
}

func TestUnlockPassesTheLockOn(t *testing.T) {
	eachParking(t, func(t *testing.T, parking preempt.Parking) {
		l := newLine(parking, t.Context(), t.Context())
		l.Unlock()
		l.check(t, []int{0, 1})
	})
}

// Unless woken, the sleeper stays linked to a node that nobody will release.
func TestSleeperLearnsThatItsPredecessorLeft(t *testing.T) {
	eachParking(t, func(t *testing.T, parking preempt.Parking) {
		contexts, cancels := cancellable(t, 2)
		l := newLine(parking, contexts...)
		cancels[0]()
		l.joins[0]()
		l.Unlock()
		l.check(t, []int{1})
	})
}

// Waiters that give up from the back leave a chain that nobody has passed.
func TestFirstAttemptPassesAllAbandonedNodes(t *testing.T) {
	eachParking(t, func(t *testing.T, parking preempt.Parking) {
		contexts, cancels := cancellable(t, 8)
		l := newLine(parking, contexts...)
		for i, cancel := range slices.Backward(cancels) {
			cancel()
			l.joins[i]()
		}
		l.Unlock()
		l.check(t, nil)
	})
}

// eachPlace runs test for the head, middle and tail of a line of three, with
// the orders in which they may enter if the waiter in that place gives up. It tries
// once more after leaving, so it enters last if all others have been and gone by then.
func eachPlace(t *testing.T, test func(t *testing.T, place int, orders [][]int)) {
	for place, name := range []string{"head", "middle", "tail"} {
		t.Run(name, func(t *testing.T) {
			others := slices.Delete([]int{0, 1, 2}, place, place+1)
			test(t, place, [][]int{{0, 1, 2}, others, slices.Concat(others, []int{place})})
		})
	}
}

func TestCancelRacesRelease(t *testing.T) {
	eachParking(t, func(t *testing.T, parking preempt.Parking) {
		eachPlace(t, func(t *testing.T, place int, orders [][]int) {
			r := rand.New(rand.NewPCG(3, uint64(place)))
			for round := range 30 {
				contexts, cancels := cancellable(t, 3)
				l := newLine(parking, contexts...)
				steps := [2]func(){cancels[place], l.Unlock}
				steps[round%2]()
				wait.Delay(time.Duration(r.IntN(1 << r.IntN(17))))
				steps[1-round%2]()
				l.check(t, orders...)
			}
		})
	})
}

// The lock reaches the waiter after it has decided to leave and before it has.
func TestReleaseReachesAWaiterThatIsGivingUp(t *testing.T) {
	eachParking(t, func(t *testing.T, parking preempt.Parking) {
		eachPlace(t, func(t *testing.T, place int, orders [][]int) {
			// Each look at the context that finds it done takes one step.
			for looks := range 3 {
				ready := make(chan *line, 1)
				steps := append(slices.Repeat([]func(){func() {}}, looks), func() {
					l := <-ready
					l.Unlock()
					for _, join := range l.joins[:place] {
						join()
					}
				})
				contexts, cancels := cancellable(t, 3)
				var finish func()
				contexts[place], finish = testkit.Tripwire(contexts[place], steps...)
				l := newLine(parking, contexts...)
				ready <- l
				cancels[place]()
				l.joins[place]()
				finish()
				l.check(t, orders...)
			}
		})
	})
}

// A fake clock makes the timeout and the release fall due at the same instant.
func TestTimeoutRacesRelease(t *testing.T) {
	testkit.Watchdog(t)
	eachPlace(t, func(t *testing.T, place int, orders [][]int) {
		synctest.Test(t, func(t *testing.T) {
			for range 200 {
				l := newLine(preempt.Goroutine)
				patience := []time.Duration{time.Hour, time.Hour, time.Hour}
				patience[place] = time.Second
				for _, d := range patience {
					l.add(func() bool { return l.TryLockFor(d) })
					synctest.Wait()
				}
				time.Sleep(time.Second)
				l.Unlock()
				l.check(t, orders...)
			}
		})
	})
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// The first quitters are followed by a waiter that passes their nodes and then
// sleeps throughout, so neither it nor the holder may keep a chain alive.
func TestTimeoutsBehindOneHoldKeepMemoryBounded(t *testing.T) {
	const quitters, tolerated = 8, 1 << 20
	for _, c := range []struct{ procs, timeouts int }{
		{1, 1_000_000}, // nobody spins, which makes it quick
		{4, 40_000},
	} {
		if rt.Race || child.Emulated() {
			c.timeouts = 40_000 // still many times what is tolerated
		}
		t.Run(fmt.Sprint("procs=", c.procs), func(t *testing.T) {
			testkit.Watchdog(t)
			testkit.SetProcs(t, c.procs)
			preempt.Refresh()
			l := newLine(preempt.Goroutine)
			timeOut := func(n int) {
				testkit.GoN(quitters, func(int) {
					for range n / quitters {
						if l.TryLockFor(1) {
							t.Error("TryLockFor acquired a held lock")
						}
					}
				})()
			}
			before := liveHeap()
			timeOut(c.timeouts / 2)
			l.add(func() bool { l.Lock(); return true })
			testkit.Asleep(1)
			timeOut(c.timeouts / 2)
			if grown := liveHeap() - before; grown > tolerated {
				t.Errorf("%d timeouts keep %d bytes alive", c.timeouts, grown)
			}
			l.Unlock()
			l.check(t, []int{0})
		})
	}
}
