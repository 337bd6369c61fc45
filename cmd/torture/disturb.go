package main

import (
	"context"
	"io"
	"math/rand/v2"
	"runtime"
	"runtime/pprof"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/preempt"
)

// disturb upsets the runtime at random moments until the function that it
// returns is called. That one restores the settings, and says what was done.
func disturb(seed uint64) (stop func() *tally) {
	ctx, cancel := context.WithCancel(context.Background())
	var all sync.WaitGroup
	var upsets, spells tally
	all.Go(func() { upset(ctx, rand.New(rand.NewPCG(seed, 0)), &upsets) })
	all.Go(func() { profileCPU(ctx, rand.New(rand.NewPCG(seed, 1)), &spells) })
	return func() *tally {
		cancel()
		all.Wait()
		upsets.add(&spells)
		return &upsets
	}
}

func upset(ctx context.Context, r *rand.Rand, events *tally) {
	procs := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(procs)
	defer profileWaits(0)
	for profiling := 0; rest(ctx, r, 40*time.Millisecond); {
		switch r.IntN(4) {
		case 0:
			runtime.GC()
			events[collection]++
		case 1:
			// Mostly off, since a profiled wait takes other paths.
			if rate := oneOf(r, 0, 0, 0, 0, 1, 5); rate != profiling {
				profiling = rate
				profileWaits(rate)
				events[mutexProfile]++
			}
		default:
			n := oneOf(r, procs, procs, procs, procs, procs, 1, 1+r.IntN(procs), procs+1+r.IntN(3*procs))
			if runtime.GOMAXPROCS(n) != n {
				events[procsChange]++
			}
			if r.IntN(2) == 0 { // otherwise the library works with a stale count
				preempt.Refresh()
			}
		}
	}
}

func profileWaits(rate int) {
	runtime.SetMutexProfileFraction(rate)
	runtime.SetBlockProfileRate(rate)
}

// profileCPU has a goroutine to itself because stopping a profile is slow.
func profileCPU(ctx context.Context, r *rand.Rand, events *tally) {
	for ctx.Err() == nil && pprof.StartCPUProfile(io.Discard) == nil {
		events[cpuProfile]++
		rest(ctx, r, 2*time.Second)
		pprof.StopCPUProfile()
		rest(ctx, r, time.Second)
	}
}

// rest sleeps for up to limit. It reports false once ctx is done.
func rest(ctx context.Context, r *rand.Rand, limit time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(time.Duration(r.Int64N(int64(limit)))):
		return true
	}
}
