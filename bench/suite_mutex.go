package main

import (
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

var (
	tiny   = shape{name: "tiny"}
	short  = shape{name: "short", inside: 25 * time.Nanosecond, outside: 125 * time.Nanosecond}
	medium = shape{name: "medium", inside: 250 * time.Nanosecond, outside: 1200 * time.Nanosecond}
	long   = shape{name: "long", inside: 2500 * time.Nanosecond, outside: 2500 * time.Nanosecond}

	lockShapes = []shape{tiny, short, medium, long}
)

// waitWindow is long enough for rare waits to occur.
const waitWindow = 300 * time.Millisecond

func mutexSuite() suite {
	crowded := grid([]shape{tiny}, []int{8, 512}, matched)
	ours := schedsyncMutex
	return suite{
		name:       "mutex",
		about:      "Lock, work, Unlock, work",
		cells:      grid(lockShapes, []int{2, 8, 512}, matched, oversubscribed),
		contenders: []contender{ours, channelMutex, semaphoreMutex},
		peers:      []contender{syncMutex},
		targets: []target{
			{"tiny, 8 and 512 goroutines, p=1x", ours, crowded, (*row).speedUps, harness.EachAtLeast(3)},
			{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(0.95)},
		},
	}
}

func uncontendedSuite() suite {
	return suite{
		name:       "uncontended",
		about:      "Lock, two increments, Unlock, by one goroutine",
		cells:      grid([]shape{tiny}, []int{1}, matched),
		contenders: []contender{schedsyncMutex, channelMutex, semaphoreMutex},
		peers:      []contender{syncMutex},
		targets: []target{
			{"uncontended Lock and Unlock", schedsyncMutex, everyCell, (*row).speedUps, harness.EachAtLeast(1.8)},
		},
	}
}

func waitSuite() suite {
	ours := schedsyncMutex
	return suite{
		name:       "wait",
		about:      "Lock, work, Unlock, work, for long enough to see rare waits",
		cells:      grid(lockShapes, []int{8, 256}, matched),
		contenders: []contender{ours},
		peers:      []contender{syncMutex},
		targets: []target{
			{"longest single wait", ours, everyCell, longest.ratios, harness.EachAtMost(2)},
		},
		window: waitWindow,
		timing: everyRound,
	}
}

func crowdSuite() suite {
	var goroutines []int
	for g := 1; g <= 4096; g *= 2 {
		goroutines = append(goroutines, g)
	}
	return suite{
		name:       "crowd",
		about:      "Lock, two increments, Unlock, by ever more goroutines",
		cells:      grid([]shape{tiny}, append(goroutines, 32768), matched),
		contenders: []contender{schedsyncMutex},
		peers:      []contender{syncMutex},
	}
}

// apartSuite has the data behind a pointer, so that two cache lines move.
func apartSuite() suite {
	ours := contender{name: "schedsync", setUp: func(c cell) measure.Workload {
		return lockWorkload(c, &new(slot[schedsync.Mutex]).mu, newGuarded(), schedsyncLoop)
	}}
	peer := contender{name: "sync", setUp: func(c cell) measure.Workload {
		return lockWorkload(c, &new(slot[sync.Mutex]).mu, newGuarded(), syncLoop)
	}}
	return suite{
		name:       "apart",
		about:      "Lock, work on another cache line, Unlock, work",
		cells:      grid([]shape{short, medium}, []int{2, 8, 512}, matched),
		contenders: []contender{ours},
		peers:      []contender{peer},
	}
}
