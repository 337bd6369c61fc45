//go:build schedsync_explore

package scenarios

import (
	"sync"
	"testing"

	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

func TestCLHMutex(t *testing.T) { exploreLocks(t, fifoRows(lock{make: zero[clh.Mutex]})) }

func TestCLHTimeout(t *testing.T) {
	timed := zero[clh.TimeoutMutex]
	exploreLocks(t, fifoRows(lock{make: timed}))
	exploreLeaving(t, timed)
	search(t, "strandedByPasser", sched.Scenario{Body: func() {
		s := newSubject(lock{make: timed})
		strandedByPasser(s, s.Lock, s.Unlock)
	}}, max(*bound, 4))
	explore(t, "abandonedChain", sched.Machine{}, func() {
		s := newSubject(lock{make: timed})
		s.lock()
		abandon(s, 3)
		s.unlock()
		s.mustEndIdle()
	})
	// TryLock looks along a chain whose live end another passes and recycles.
	explore(t, "tryBehindAbandoned", sched.Machine{}, func() {
		s := newSubject(lock{make: timed})
		s.lock()
		abandon(s, 2)
		sched.Together(times(2, s.tryWrite), func() { s.unlock(); s.write() }, s.timedWrite)
		s.mustEndIdle()
	})
}

// abandon queues n waiters on a held lock, and cancels them from the back.
func abandon(s *subject, n int) {
	if n == 0 {
		return
	}
	ctx, cancel := sched.WithCancel()
	inTurn(s.contextWrite(ctx))
	abandon(s, n-1)
	cancel()
	sched.Settle()
}

// exploreLeaving races a release with a cancellation at each place in a line of
// three. The two who stay must enter in order.
func exploreLeaving(t *testing.T, newLock func() sync.Locker) {
	for place, name := range []string{"headLeaves", "middleLeaves", "tailLeaves"} {
		explore(t, name, sched.Machine{}, func() {
			s := newSubject(lock{make: newLock})
			ctx, cancel := sched.WithCancel()
			stayers := []func(){s.writeInTurn(1), s.writeInTurn(2)}
			s.lock()
			inTurn(stayers[:place]...)
			inTurn(s.contextWrite(ctx))
			inTurn(stayers[place:]...)
			sched.Go(cancel)
			s.unlock()
			s.mustEndIdle()
		})
	}
}
