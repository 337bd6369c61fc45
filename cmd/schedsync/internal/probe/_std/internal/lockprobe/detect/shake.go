package detect

import (
	"internal/runtime/atomic"
	"runtime"
)

// Under -shake, a goroutine may be delayed at each lock, channel operation, WaitGroup call and go
// statement. Each draws from a generator of its own.
const (
	// The chance of a delay is one in firstOdds, and falls to one in lastOdds as a goroutine goes on.
	firstOdds, lastOdds = 3, 256
	pointsPerOdds       = 8

	longestYield = millisecond / 5
	longestDelay = 3 * millisecond
	// Time in which any goroutine is delayed may be half of the run, and this much more.
	allowance = 200 * millisecond
)

var (
	shakeFrom int64

	delayedUntil, delayed atomic.Int64
)

func startShaking(seed uint64) {
	shakeFrom = runtime.LockProbeNow()
	runtime.LockProbeSeed, runtime.LockProbeHooks.Shake = seed, shake
	runtime.LockProbeG().Random = runtime.LockProbeNext(&runtime.LockProbeSeed) | 1
}

func shake() {
	g := runtime.LockProbeG()
	g.Points = min(g.Points+1, (lastOdds-firstOdds)*pointsPerOdds)
	r := runtime.LockProbeNext(&g.Random)
	if uint32(r)%(firstOdds+g.Points/pointsPerOdds) != 0 {
		return
	}
	runtime.Gosched()
	switch length := duration(r >> 34); r >> 32 & 3 {
	case 0:
		for end := afford(length % longestYield); runtime.LockProbeNow() < end; {
			runtime.Gosched()
		}
	case 1:
		if d := afford(length%longestDelay) - runtime.LockProbeNow(); d > 0 {
			runtime.LockProbeSleep(d)
		}
	}
}

// afford returns when a delay of d would end, or 0 if the run has been held up enough. Delays
// that overlap count once.
func afford(d duration) (end int64) {
	now := runtime.LockProbeNow()
	if more := now + d - max(now, delayedUntil.Load()); more > 0 {
		if delayed.Load() > allowance+(now-shakeFrom)/2 {
			return 0
		}
		delayedUntil.Store(now + d)
		delayed.Add(more)
	}
	return now + d
}
