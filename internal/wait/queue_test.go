package wait_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/wait"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func contents(l *wait.List) (ws []*wait.Waiter) {
	for w := l.Front(); w != nil; w = w.Next() {
		ws = append(ws, w)
	}
	return ws
}

// mutate makes one random change to l and to its model, and returns the model.
func mutate(t *testing.T, r *rand.Rand, l *wait.List, model []*wait.Waiter, grow bool) []*wait.Waiter {
	switch front := r.IntN(2) == 0; {
	case grow && front:
		model = slices.Insert(model, 0, l.JoinBefore(l.Front()))
	case grow:
		model = append(model, l.Join())
	case len(model) == 0:
		if l.PickFront() != nil {
			t.Error("an empty list has a front")
		}
	default:
		i := r.IntN(len(model))
		if front {
			i = 0
		}
		w := model[i]
		if front && l.PickFront() != w || !front && l.Pick(w) != w {
			t.Errorf("waiter %d of %d was not the one picked", i, len(model))
		}
		model = slices.Delete(model, i, i+1)
	}
	if l.Len() != len(model) || !slices.Equal(contents(l), model) {
		t.Errorf("the list of %d is %v, want %v", l.Len(), contents(l), model)
	}
	return model
}

// Each worker has its own keys, but all share the buckets. With many more keys
// than buckets, queues come and go at every depth of the trees.
func TestQueuesMatchAMap(t *testing.T) {
	const keysEach, steps = 2000, 15_000
	testkit.Watchdog(t)
	testkit.GoN(4, func(worker int) {
		r := rand.New(rand.NewPCG(1, uint64(worker)))
		keys := make([]prim.Word, keysEach)
		model := map[*prim.Word][]*wait.Waiter{}
		step := func(key *prim.Word, grow bool) {
			q := wait.Lock(key)
			model[key] = mutate(t, r, &q.List, model[key], grow)
			q.Unlock()
		}
		for _, growth := range []int{70, 30} {
			for i := 0; i < steps && !t.Failed(); i++ {
				step(&keys[r.IntN(len(keys))], r.IntN(100) < growth)
			}
		}
		for i := 0; i < len(keys) && !t.Failed(); i++ {
			for range len(model[&keys[i]]) + 1 {
				step(&keys[i], false)
			}
		}
	})()
}

func TestEmptyQueueLetsItsKeyBeCollected(t *testing.T) {
	var collected atomic.Bool
	func() {
		lock := new([16]prim.Word)
		runtime.AddCleanup(lock, func(c *atomic.Bool) { c.Store(true) }, &collected)
		join := testkit.Go(func() { wait.Lock(&lock[0]).Sleep(wait.Mode{}) })
		testkit.Asleep(1)
		wait.Lock(&lock[0]).WakeAll()
		join()
	}()
	testkit.Eventually("the key to be collected", func() bool { runtime.GC(); return collected.Load() })
}

func TestWakeAllWakesOnlyItsOwnQueue(t *testing.T) {
	testkit.Watchdog(t)
	keys := new([2]prim.Word)
	var woken [2]atomic.Int32
	join := testkit.GoN(10, func(i int) {
		if wait.Lock(&keys[i%2]).Sleep(wait.Mode{}) {
			woken[i%2].Add(1)
		}
	})
	testkit.Asleep(10)
	wait.Lock(&keys[0]).WakeAll()
	testkit.Eventually("five to wake", func() bool { return woken[0].Load() == 5 })
	testkit.Asleep(5)
	wait.Lock(&keys[1]).WakeAll()
	join()
	if n := woken[1].Load(); n != 5 {
		t.Errorf("%d of 5 were woken", n)
	}
}

func TestSleeperThatGivesUpLeavesTheQueue(t *testing.T) {
	key := new(prim.Word)
	if wait.Lock(key).Sleep(wait.Mode{Limit: prim.After(time.Millisecond)}) {
		t.Error("Sleep reports a wake-up")
	}
	q := wait.Lock(key)
	defer q.Unlock()
	if q.Len() != 0 {
		t.Errorf("%d waiters are left", q.Len())
	}
}

func TestPickedSleeperDoesNotGiveUp(t *testing.T) {
	testkit.Watchdog(t)
	key := new(prim.Word)
	q := wait.Lock(key)
	w := q.Pick(q.Join())
	q.Unlock()
	join := testkit.Go(func() {
		left := func(*wait.List) (none wait.Batch) { t.Error("it has left a list that it was not in"); return none }
		if got := w.Sleep(wait.Mode{Limit: prim.After(0)}, wait.GuardOf(key), left); got != wait.Flagged {
			t.Errorf("the outcome is %d, want Flagged", got)
		}
	})
	testkit.AsleepIn(1, "(*Waiter).withdraw(")
	w.Flag()
	w.Wake()
	join()
	if wait.Lock(key).Sleep(wait.Mode{Limit: prim.After(0)}) {
		t.Error("the wake-up is still pending")
	}
}

func TestSleeperThatGivesUpWakesItsFollowers(t *testing.T) {
	testkit.Watchdog(t)
	key := new(prim.Word)
	join := testkit.LineUp(3, func(int) { wait.Lock(key).Sleep(wait.Mode{}) })
	q := wait.Lock(key)
	w := q.JoinBefore(q.Front())
	q.Unlock()
	if got := w.Sleep(wait.Mode{Limit: prim.After(0)}, wait.GuardOf(key), (*wait.List).PickAll); got != wait.GaveUp {
		t.Errorf("the outcome is %d, want GaveUp", got)
	}
	join()
}

// A touchyContext has a Value that must not be called: it might want the caller's lock.
type touchyContext struct {
	context.Context
	t *testing.T
}

func (c touchyContext) Value(any) any {
	c.t.Error("a waiter called Value")
	return nil
}

func TestASleeperAsksItsContextForNoValue(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if wait.Lock(new(prim.Word)).Sleep(wait.Mode{Limit: prim.Until(touchyContext{ctx, t})}) {
		t.Error("the sleeper was woken")
	}
}
