package mutex_test

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/wait"
)

func unlock(m *mutex.Mutex) { m.Release((*mutex.Mutex).UnlockSlow, (*mutex.Mutex).UnlockLate) }

// raceUnlockWithSleep hangs if a wake-up is lost. In each round a new Mutex is
// unlocked once, about when its one waiter stops polling, and then left alone,
// so no later call can make up for the loss. The hold grows until the waiter sleeps, and
// then shrinks, so it stays near that moment. It stops early on a slow machine.
func raceUnlockWithSleep(t *testing.T, rounds int) {
	testkit.Watchdog(t)
	testkit.SetProcs(t, 2)
	var offered atomic.Pointer[mutex.Mutex]
	var stop atomic.Bool
	// Stores to lines that the other side wrote last hold up the unlocking store.
	var ballast [16]struct {
		n prim.Cell[int] // the race detector does not see this lock
		_ prim.Pad
	}
	touch := func() {
		for i := range ballast {
			ballast[i].n.Set(ballast[i].n.Get() + 1)
		}
	}
	defer testkit.Go(func() {
		for !stop.Load() {
			m := offered.Load()
			if m == nil {
				runtime.Gosched()
				continue
			}
			m.Lock()
			touch()
			unlock(m)
			offered.Store(nil)
		}
	})()
	defer stop.Store(true)

	r := rand.New(rand.NewPCG(3, 4))
	start, round, slept := time.Now(), 0, 0
	for hold := time.Microsecond; slept == 0 || round < rounds && time.Since(start) < time.Second; round++ {
		if hold > time.Second {
			t.Fatalf("no waiter has gone to sleep in %d rounds", round)
		}
		m := new(mutex.Mutex)
		m.Lock()
		offered.Store(m)
		wait.Delay(hold)
		if m.Sleepers() > 0 {
			slept++
			hold -= hold / 4
		} else {
			hold += hold/8 + 1
		}
		wait.Delay(time.Duration(r.IntN(1000)))
		touch()
		unlock(m)
		for offered.Load() != nil {
			runtime.Gosched()
		}
	}
	if n := ballast[0].n.Get(); n != 2*round {
		t.Errorf("%d of %d writes took effect", n, 2*round)
	}
}

func TestNoWakeUpIsLost(t *testing.T) { raceUnlockWithSleep(t, 100_000) }
