//go:build schedsync_explore

package scenarios

import (
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// TestRWMutexRetreats covers attempts that fail halfway, and must undo their start.
func TestRWMutexRetreats(t *testing.T) {
	// TryLock keeps other writers out before it finds a reader that came after its look.
	// Nothing drains its stores afterwards.
	search(t, "tryLock", sched.Scenario{Body: func() {
		s := newSubject(lock{make: symmetric(perPRWMutex(rich, false))})
		sched.Go(s.tryWrite)
		s.rLock()
		inTurn(s.write)
		s.rUnlock()
		s.mustEndIdle()
	}}, max(*bound, 3))
	// A timed reader that finds a writer waiting is never counted, wherever it is stopped.
	explore(t, "timedReader", sched.Machine{}, func() {
		s := newSubject(lock{make: zero[schedsync.RWMutex]})
		s.rLock()
		inTurn(s.write)
		sched.Together(func() {
			must(!s.Locker.(timedReadLocker).TryRLockFor(time.Second), "a reader passes a waiting writer")
		}, func() {
			must(rwState(s).Load()/rwOneReader == 1, "a reader that fails holds the writer back")
		})
		s.rUnlock()
		s.mustEndIdle()
	})
	// It takes one deviation for a reader to see another leave, and one for a writer to come
	// while it gets a lease.
	search(t, "lease", sched.Scenario{Machine: sched.Machine{Lucky: true}, Body: func() {
		s := newSubject(lock{make: zero[schedsync.RWMutex]})
		sched.Together(s.read, s.read, s.write)
		s.mustEndIdle()
	}}, max(*bound, 2))
}

func countsPerP(rw *schedsync.RWMutex) bool {
	return field[prim.Word64](rw, "core", "core", "state").Load()&rwPerP != 0
}
