//go:build linux && amd64 && !race && !purego

package fence_test

import (
	"os"
	"reflect"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/child"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/refuse"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/kernel"
	"github.com/schedsync-go/schedsync/preempt"
)

// inNewProcess is refuse.InChild for a test that needs membarrier.
func inNewProcess(t *testing.T) bool {
	t.Setenv(fence.Setting, "")
	if !refuse.InChild(t) {
		return false
	}
	testkit.Watchdog(t)
	refuse.Must(t, kernel.RegisterMembarrier())
	return true
}

func unlockOften(n int) {
	var m schedsync.Mutex
	for range n {
		m.Lock()
		m.Unlock()
	}
	testkit.Eventually("the trial to end", func() bool { return !fence.OnTrial() })
}

func unlockUntilPlain() {
	for prim.FenceMode.Load() != fence.Asymmetric {
		unlockOften(1000)
	}
}

// sleepOnce has a waiter go to sleep behind a holder that does not answer.
func sleepOnce() {
	var m schedsync.Mutex
	m.Lock()
	join := testkit.LineUp(1, func(int) { m.Lock(); m.Unlock() })
	m.Unlock()
	join()
}

func checkMode(t *testing.T, when string, want uint32) {
	t.Helper()
	if got := prim.FenceMode.Load(); got != want {
		t.Fatalf("%s, the mode is %d, want %d", when, got, want)
	}
}

func TestOnlyABusyProgramOutsideABubbleRegisters(t *testing.T) {
	if !inNewProcess(t) {
		return
	}
	unlockOften(500)
	checkMode(t, "after a few unlocks", fence.Symmetric)
	synctest.Test(t, func(*testing.T) { unlockOften(10_000) })
	checkMode(t, "after many in a bubble", fence.Symmetric)
	unlockUntilPlain()
}

func TestEachCallIsRepaidByEveryProcessor(t *testing.T) {
	if !inNewProcess(t) {
		return
	}
	const cost = 50 * time.Microsecond
	calls := 0
	unlockUntilPlain()
	fence.Intercept(t, func(bool) { calls++; wait.Delay(cost) })
	for range 3 {
		calls = 0
		for range 20 {
			sleepOnce()
		}
		owed := int(cost) * preempt.Current().Processors()
		if calls != 1 || fence.Debt() < owed*9/10 {
			t.Fatalf("20 sleepers made %d calls and left a debt of %d stores, want 1 and %d", calls, fence.Debt(), owed)
		}
		unlockOften(owed / 2)
		checkMode(t, "with half the debt left", fence.Symmetric)
		unlockUntilPlain()
	}
}

// countPerP makes the readers of an idle lock count themselves per P.
func countPerP(t *testing.T, rw *schedsync.RWMutex) {
	const perP = 1 << 6 // as in package rwmutex
	core := reflect.ValueOf(rw).Elem().FieldByName("core").FieldByName("core")
	table := percpu.LockTable()
	defer table.Unlock()
	if !table.Acquire((*prim.Word)(core.FieldByName("lease").Addr().UnsafePointer())) {
		t.Fatal("there is no lease")
	}
	(*prim.Word64)(core.FieldByName("state").Addr().UnsafePointer()).Add(perP)
}

func TestALoopOfFailingTriesMakesOneCallAtMost(t *testing.T) {
	if !inNewProcess(t) {
		return
	}
	debug.SetGCPercent(-1) // a sweep of the leases may make a call too
	var m schedsync.Mutex
	var written, read, readPerP schedsync.RWMutex
	countPerP(t, &readPerP)
	m.Lock()
	written.Lock()
	read.RLock()
	readPerP.RLock()
	calls := 0
	fence.Intercept(t, func(bool) { calls++ })
	for _, c := range []struct {
		name string
		try  func() bool
		want int
	}{
		{"Mutex", m.TryLock, 1},
		{"RWMutex with a writer", written.TryLock, 0},
		{"RWMutex with a central reader", read.TryLock, 0},
		{"RWMutex with a per-P reader", readPerP.TryLock, 1},
	} {
		unlockUntilPlain()
		calls = 0
		for range 1_000_000 {
			if c.try() {
				t.Fatalf("%s: TryLock succeeds", c.name)
			}
		}
		if calls != c.want {
			t.Errorf("%s: the tries made %d calls, want %d", c.name, calls, c.want)
		}
	}
}

func TestOneCallerWaitsForASlowMembarrier(t *testing.T) {
	if !inNewProcess(t) {
		return
	}
	var slow atomic.Bool
	var waits, trials atomic.Int32
	unlockUntilPlain()
	fence.Intercept(t, func(trial bool) {
		if trial {
			trials.Add(1)
		} else {
			waits.Add(1)
		}
		if slow.Load() {
			wait.Delay(2 * fence.SlowCall)
		}
	})
	slow.Store(true)
	for trials.Load() < 3 {
		sleepOnce()
		unlockOften(100_000)
		checkMode(t, "while it is slow", fence.Symmetric)
	}
	if n := waits.Load(); n != 1 {
		t.Errorf("%d callers waited for it", n)
	}
	slow.Store(false)
	unlockUntilPlain()
}

func TestSetting(t *testing.T) {
	const inChild = "SCHEDSYNC_TEST_SETTING"
	for value, warnings := range map[string]int{"off": 0, "0": 1} {
		t.Run(value, func(t *testing.T) {
			if os.Getenv(inChild) != "" {
				fence.Intercept(t, func(bool) { t.Error("membarrier is called") })
				fence.Enable()
				unlockOften(10_000)
				sleepOnce()
				checkMode(t, "in the end", fence.ForGood)
				if kernel.Membarrier() == nil {
					t.Error("the process has been registered")
				}
				return
			}
			cmd := child.Rerun(t, inChild, "-test.v")
			cmd.Env = append(cmd.Env, fence.Setting+"="+value)
			out, err := cmd.CombinedOutput()
			if n := strings.Count(string(out), "schedsync: "+fence.Setting); err != nil || n != warnings {
				t.Errorf("%d warnings, want %d; error %v:\n%s", n, warnings, err, out)
			}
		})
	}
}
