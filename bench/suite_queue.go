package main

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/rw"
	"github.com/schedsync-go/schedsync/ticket"
)

var (
	mcsMutex  = zeroLock[mcs.Mutex]("mcs")
	fifoLocks = []contender{
		zeroLock[schedsync.ParkMutex]("park"),
		zeroLock[clh.Mutex]("clh"),
		zeroLock[clh.TimeoutMutex]("clh-timeout"),
		mcsMutex,
	}
	skippingLocks = []contender{
		zeroLock[mcs.HandshakeMutex]("handshake"),
		zeroLock[mcs.SmartMutex]("smart"),
		zeroLock[ticket.Mutex]("ticket"),
		zeroLock[rw.Mutex]("rw"),
	}
	queueLocks = slices.Concat(fifoLocks, skippingLocks)
)

// zeroLock returns a contender that uses the zero value of L.
func zeroLock[L any, P interface {
	*L
	sync.Locker
}](name string) contender {
	return locker(name, func() sync.Locker { return P(new(L)) })
}

func queueSuite() suite {
	return suite{
		name:       "queue",
		about:      "Lock, work, Unlock, work",
		cells:      grid(lockShapes, []int{2, 8, 512}, singleP, matched, oversubscribed),
		contenders: append(slices.Clone(queueLocks), syncMutex),
		peers:      []contender{channelMutex},
		targets: slices.Concat(
			targetForEach(fifoLocks, "geometric mean", harness.MeanAtLeast(1)),
			targetForEach(skippingLocks, "geometric mean", harness.MeanAtLeast(1.3)),
			targetForEach(queueLocks, "any cell", harness.EachAtLeast(0.7)),
		),
	}
}

func spinningSuite() suite {
	return suite{
		name:       "spinning",
		about:      "Lock, work, Unlock, work, by four goroutines for each CPU",
		cells:      grid([]shape{short, long}, []int{4 * measure.CPUs()}, matched, oversubscribed),
		contenders: queueLocks,
		peers:      []contender{zeroLock[spinningLock]("spinning")},
		targets:    targetForEach(queueLocks, "against plain spinning", harness.EachAtLeast(10)),
		window:     waitWindow,
	}
}

// unlockSuite shows what an Unlock costs its caller.
func unlockSuite() suite {
	s := suite{
		name:       "unlock",
		about:      "Lock, work, Unlock, work; the waits are the times that Unlock takes",
		cells:      grid([]shape{timingUnlock(short), timingUnlock(medium), timingUnlock(long)}, []int{2, 8, 64}, matched),
		contenders: queueLocks,
		peers:      []contender{channelMutex},
		timing:     sameRuns,
		waits:      []percentile{p50, p98},
	}
	for _, who := range queueLocks {
		s.targets = append(s.targets, target{who.name + ", p98 less 1 µs", who, everyCell, p98.ratiosLess(time.Microsecond), harness.EachAtMost(2)})
	}
	return s
}

func timingUnlock(s shape) shape {
	s.timeUnlock = true
	return s
}

func targetForEach(locks []contender, about string, g harness.Goal) (targets []target) {
	for _, who := range locks {
		targets = append(targets, target{who.name + ", " + about, who, everyCell, (*row).speedUps, g})
	}
	return targets
}

// A spinningLock is a ticket lock that knows nothing of the scheduler.
type spinningLock struct{ next, serving atomic.Uint64 }

func (l *spinningLock) Lock() {
	for mine := l.next.Add(1) - 1; l.serving.Load() != mine; {
	}
}

func (l *spinningLock) Unlock() { l.serving.Add(1) }
