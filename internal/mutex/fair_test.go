package mutex_test

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/verify/locktest"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/waits"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A fairMutex always unlocks with UnlockFair.
type fairMutex struct{ schedsync.Mutex }

func (m *fairMutex) Unlock() { m.UnlockFair() }

func TestUnlockFairContracts(t *testing.T) {
	locktest.Run(t, locktest.Lock{
		New:         func() locktest.Locker { return new(fairMutex) },
		FatalMisuse: true,
		FIFO:        true, // among sleepers, which is what the suite lines up
	})
}

func TestUnlockFairLeavesNoGap(t *testing.T) {
	testkit.Watchdog(t)
	for _, procs := range []int{1, 2} {
		testkit.SetProcs(t, procs)
		for name, lock := range waits.Mutex {
			var m schedsync.Mutex
			m.Lock()
			for range 20 {
				join := testkit.LineUp(1, func(int) { lock(&m) })
				m.UnlockFair()
				if m.TryLock() {
					t.Errorf("TryLock got in ahead of a sleeper in %s", name)
					m.Unlock()
				}
				join()
			}
			m.Unlock()
		}
	}
}

// The first Unlock may only wake a sleeper, which finds the lock taken again.
func TestOverdueSleepersAreHandedTheLock(t *testing.T) {
	for _, procs := range []int{1, 2} {
		for name, lock := range waits.Mutex {
			for _, sleepers := range []int{1, 8} {
				t.Run(fmt.Sprintf("%s/%d procs/%d sleepers", name, procs, sleepers), func(t *testing.T) {
					testkit.Watchdog(t)
					testkit.SetProcs(t, procs)
					var m schedsync.Mutex
					waiting := sleepers
					m.Lock()
					defer testkit.LineUp(sleepers, func(int) { lock(&m); waiting--; m.Unlock() })()
					defer m.Unlock()
					time.Sleep(time.Millisecond + time.Duration(sleepers)*64*time.Microsecond) // well past their patience
					for unlocks := 0; waiting > 0; unlocks++ {
						if unlocks > sleepers {
							t.Fatalf("%d overdue sleepers are left after %d unlocks", waiting, unlocks)
						}
						testkit.Asleep(waiting)
						m.Unlock()
						m.Lock()
					}
				})
			}
		}
	}
}

// The test hangs if the visitor starves.
func TestGreedyHolderStarvesNobody(t *testing.T) {
	holds := map[string]func(){
		"asleep": func() { time.Sleep(200 * time.Microsecond) },
		"busy":   func() { wait.Delay(200 * time.Microsecond) },
		"empty":  func() {},
	}
	for name, hold := range holds {
		t.Run(name, func(t *testing.T) {
			testkit.Watchdog(t)
			testkit.SetProcs(t, 2)
			var m schedsync.Mutex
			var rounds atomic.Int64
			var stop atomic.Bool
			defer testkit.Go(func() {
				for !stop.Load() {
					m.Lock()
					rounds.Add(1)
					hold()
					m.Unlock()
				}
			})()
			defer stop.Store(true)
			for way, lock := range waits.Mutex {
				for range 5 {
					seen := rounds.Load()
					testkit.Eventually("the holder to return", func() bool { return rounds.Load() > seen })
					if !lock(&m) {
						t.Fatalf("%s gave up", way)
					}
					m.Unlock()
				}
			}
		})
	}
}

func TestWaitersSleepWhenProcsExceedCPUs(t *testing.T) {
	const waiters, hold = 32, 200 * time.Millisecond
	testkit.Watchdog(t)
	testkit.SetProcs(t, runtime.NumCPU()+2*waiters)
	var m schedsync.Mutex
	m.Lock()
	runtime.GC() // so that none is due
	before := testkit.CPUTime()
	join := testkit.GoN(waiters, func(int) { m.Lock(); m.Unlock() })
	time.Sleep(hold)
	if used := testkit.CPUTime() - before; used > hold/2 {
		t.Errorf("%d waiters used %v of CPU during a hold of %v", waiters, used, hold)
	}
	testkit.Asleep(waiters)
	m.Unlock()
	join()
}

// Throughput sinks when a crowd turns into a convoy, in which each pass costs a
// sleep and a wake-up.
func TestCrowdOnATinySectionFormsNoConvoy(t *testing.T) {
	const passes = 1 << 17
	testkit.Watchdog(t)
	profileEverything(t)
	for _, crowd := range []int{8, 64, 512} {
		var m schedsync.Mutex
		count := 0
		before := charged(runtime.BlockProfile, ".profiledCall")
		m.Lock()
		join := testkit.GoN(crowd, func(int) {
			for range passes / crowd {
				profiledCall(m.Lock)
				count++
				m.Unlock()
			}
		})
		testkit.Asleep(crowd)
		m.Unlock()
		join()
		sleeps := charged(runtime.BlockProfile, ".profiledCall").events - before.events
		if count != passes || sleeps < int64(crowd) || sleeps > passes/4 { // each began asleep
			t.Errorf("%d contenders slept %d times in %d passes of %d", crowd, sleeps, count, passes)
		}
	}
}
