//go:build schedsync_explore

package scenarios

import (
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// TestMutexRivalClaims has an overdue sleeper ask for a hand-off while a newcomer
// requests the lock, and the holder unlocks. Each waiter must be stopped midway.
func TestMutexRivalClaims(t *testing.T) {
	search(t, "handOffAndRequest", sched.Scenario{Machine: slowClock, Body: func() {
		s := newSubject(lock{make: zero[schedsync.Mutex]})
		s.lock()
		inTurn(s.write)
		s.unlock()
		s.lock()
		sched.Together(s.write, s.unlock)
		s.mustEndIdle()
	}}, max(*bound, 2))
}

// Copies of unexported values. The fault that only the test below catches shows that they
// still mean what they say.
const heldLocked, heldRequested, heldReserved = 1, 4, 5

// TestMutexWakesBesideManyCores plays the waiters of many cores, who are always in time.
// A sleeper must still be woken, and so be served when it is overdue (M5).
func TestMutexWakesBesideManyCores(t *testing.T) {
	explore(t, "everyUnlockFindsARequest", slowClock, func() {
		var m schedsync.Mutex
		var served sched.Var[bool]
		held := field[prim.Word](&m, "core", "held")
		m.Lock()
		inTurn(func() { m.Lock(); served.Set(true); m.Unlock() })
		for range 2 {
			held.CompareAndSwap(heldLocked, heldRequested)
			m.Unlock()
			if !held.CompareAndSwap(heldReserved, heldLocked) {
				m.Lock()
			}
			sched.Settle()
		}
		must(served.Get(), "a sleeper is never woken while each Unlock finds a request")
		m.Unlock()
	})
}
