package main

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// The steps of work inside and outside the lock, each about a nanosecond.
const inside, outside = 200, 400

// A run is what the goroutines of one measurement share.
type run struct {
	lock     lock
	deadline time.Time // for spinners; a little after the run should be over
	over     atomic.Bool
	_        [128]byte // keeps the writes to count off the cache line that all poll
	// count is read and later written, so only the lock keeps it right. It is
	// atomic so that measure can watch it.
	count atomic.Int64
}

// measure has goroutines contend for l for about d, and returns the critical
// sections a second. It fails if the lock let an update be lost.
func measure(l lock, goroutines int, d time.Duration) (rate int, err error) {
	var (
		r      = &run{lock: l, deadline: time.Now().Add(d + d/2)}
		start  = make(chan struct{})
		passes atomic.Int64
		wg     sync.WaitGroup
	)
	for range goroutines {
		wg.Go(func() {
			<-start
			passes.Add(r.contend())
		})
	}
	close(start)
	time.Sleep(d / 4) // for a queue to form
	since, before := time.Now(), r.count.Load()
	time.Sleep(d - d/4)
	counted, elapsed := r.count.Load()-before, max(time.Since(since), 1)
	r.over.Store(true)
	wg.Wait()

	if got, want := r.count.Load(), passes.Load(); got != want {
		return 0, fmt.Errorf("the count is %d after %d increments", got, want)
	}
	return int(float64(counted) / elapsed.Seconds()), nil
}

// contend returns how often it passed through the lock before the run was over.
func (r *run) contend() (passes int64) {
	var x uint64
	for !r.over.Load() && r.lock.acquire(r.deadline) {
		count := r.count.Load()
		if passes == 0 {
			runtime.Gosched() // a preemption here, which a short run might not see
		}
		x = work(x, inside)
		r.count.Store(count + 1)
		r.lock.Unlock()
		passes++
		x = work(x, outside)
	}
	runtime.KeepAlive(x)
	return passes
}

// work takes steps that each depend on the one before.
func work(x uint64, steps int) uint64 {
	for range steps {
		x = x*2862933555777941757 + 1
	}
	return x
}
