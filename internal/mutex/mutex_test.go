package mutex_test

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/verify/locktest"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/refuse"
	"github.com/schedsync-go/schedsync/internal/verify/waits"
)

// mutexSuite describes Mutex to the contract suite.
var mutexSuite = locktest.Lock{
	New:         func() locktest.Locker { return new(schedsync.Mutex) },
	FatalMisuse: true,
}

// The runtime never forgets a goroutine, so the crowd gets its own process.
func TestMutexContractsWithAHugeCrowd(t *testing.T) {
	if refuse.InChild(t) {
		suite := mutexSuite
		suite.Crowd = 100_000
		locktest.Run(t, suite)
	}
}

func TestMutexLongStress(t *testing.T) {
	testkit.Watchdog(t)
	var m schedsync.Mutex
	for _, procs := range []int{2, 8} {
		testkit.SetProcs(t, procs)
		for _, workers := range []int{2, 3, 16, 256} {
			locktest.Stress(t, &m, workers, 20_000/workers)
		}
	}
}

func TestUncontendedMutexEqualsItsZeroValue(t *testing.T) {
	var m schedsync.Mutex
	check := func(after string) {
		t.Helper()
		if m != (schedsync.Mutex{}) || !reflect.DeepEqual(&m, new(schedsync.Mutex)) {
			t.Fatalf("after %s the Mutex is %+v", after, &m)
		}
	}
	for name, lock := range waits.Mutex {
		for range 3000 {
			lock(&m)
			m.Unlock()
			check(name + " and Unlock")
		}
		lock(&m)
		if m.TryLock() {
			t.Fatal("TryLock acquired a held lock")
		}
		m.UnlockFair()
		check(name + ", a failed TryLock and UnlockFair")
	}
}

func TestSleepersWakeInOrder(t *testing.T) {
	testkit.Watchdog(t)
	var m schedsync.Mutex
	var order []int
	names := slices.Sorted(maps.Keys(waits.Mutex))
	m.Lock()
	joins := testkit.LineUp(12, func(i int) {
		waits.Mutex[names[i%len(names)]](&m)
		order = append(order, i)
		m.Unlock()
	})
	m.Unlock()
	joins()
	if len(order) != 12 || !slices.IsSorted(order) {
		t.Errorf("sleepers entered as %v", order)
	}
}

func TestIdleMutexEqualsItsZeroValueAfterContention(t *testing.T) {
	testkit.Watchdog(t)
	var m schedsync.Mutex
	for _, workers := range []int{2, 3, 16, 256} {
		locktest.Stress(t, &m, workers, 4000/workers)
		if !annotate.Debug && m != (schedsync.Mutex{}) {
			t.Fatalf("after %d workers the Mutex is %+v", workers, &m)
		}
	}
}
