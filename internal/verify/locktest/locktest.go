// Package locktest is the contract suite that every lock of the library passes.
//
//	func TestContracts(t *testing.T) {
//		locktest.Run(t, locktest.Lock{
//			New:     func() locktest.Locker { return &Mutex{Parking: preempt.Thread} },
//			Parking: preempt.Thread,
//			FIFO:    true,
//		})
//	}
//
// The suite finds LockContext, TryLockFor, RLock, RUnlock, TryRLock, RLocker,
// RLockContext and TryRLockFor by itself. It changes GOMAXPROCS and counts the
// sleepers of the whole process, so nothing may run in parallel with it.
package locktest

import (
	"sync"
	"testing"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Locker has the methods that all locks share.
type Locker interface {
	sync.Locker
	TryLock() bool
}

// A Lock describes a type of lock and what it promises.
type Lock struct {
	// New returns a pointer to an unlocked lock.
	New func() Locker
	// Parking is what New sets the lock's field of that name to.
	Parking preempt.Parking
	// FIFO promises that waiters enter in the order in which they came.
	FIFO bool
	// FatalMisuse says that unlocking an unlocked lock ends the program.
	// Otherwise it must panic with "unlocked" and leave the lock usable.
	FatalMisuse bool
	// Durable says that plain Lock lets a synctest bubble's clock advance.
	Durable bool
	// Crowd is how many waiters sleep at once: 1,000 if zero, and no more than
	// 2,000 under the race detector.
	Crowd int
}

// Run checks every contract that applies to the lock, each in a subtest.
func Run(t *testing.T, lock Lock) {
	lock.Durable = lock.Durable || prim.DurableLocks
	probe := lock.New()
	_, shared := probe.(readLocker)
	limited := len(limitedWays(probe)) > 0
	for _, c := range []struct {
		name    string
		applies bool
		test    func(Lock, *testing.T)
	}{
		{"TryLock", true, Lock.testTryLock},
		{"NoOwner", true, Lock.testNoOwner},
		{"Exclusion", true, Lock.testExclusion},
		{"ExclusionWhileProcsChange", true, Lock.testChangingProcs},
		{"FIFO", lock.FIFO, Lock.testFIFO},
		{"ReadersShare", shared, Lock.testReadersShare},
		{"WriterHoldsBackReaders", shared, Lock.testWriterHoldsBackReaders},
		{"WriterGivesUp", shared && limited, Lock.testWriterGivesUp},
		{"SpentLimit", limited, Lock.testSpentLimit},
		{"SleeperGivesUp", limited, Lock.testSleeperGivesUp},
		{"GivingUpRacesUnlock", limited, Lock.testGivingUpRacesUnlock},
		{"UnlockWhileGivingUp", len(ways(probe, onContext)) > 0, Lock.testUnlockWhileGivingUp},
		{"Reuse", true, Lock.testReuse},
		{"Recycling", true, Lock.testRecycling},
		{"Misuse", true, Lock.testMisuse},
		{"NoAllocation", !annotate.Enabled, Lock.testNoAllocation},
		{"RacesAreReported", rt.Race, Lock.testRacesAreReported},
		{"Parking", true, Lock.testParking},
		{"Crowd", true, Lock.testCrowd},
		{"BubbleStress", true, Lock.testBubbleStress},
		{"BubbleClockWaits", !lock.Durable, Lock.testBubbleClockWaits},
		{"BubbleClockAdvances", lock.Durable || limited, Lock.testBubbleClockAdvances},
	} {
		if c.applies {
			t.Run(c.name, func(t *testing.T) {
				testkit.Watchdog(t)
				c.test(lock, t)
			})
		}
	}
}

// checkIdle checks that nothing holds l or is left in its queue.
func checkIdle(t *testing.T, l Locker) {
	t.Helper()
	if !l.TryLock() {
		t.Fatal("TryLock failed on an idle lock")
	}
	l.Unlock()
}
