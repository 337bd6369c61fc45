package main

import (
	"math"
	"sync"
	"time"
)

var epoch = time.Now()

// now reads the monotonic clock alone, at half the cost of [time.Now].
func now() time.Duration { return time.Since(epoch) }

// compute burns CPU for some steps. Each step needs the result of the one
// before, so the processor cannot overlap them, nor two calls that pass x on.
func compute(x uint64, steps int) uint64 {
	for range steps {
		x = x*x + 1
	}
	return x
}

// calibrationSink keeps the compiler from dropping the calibration's work.
var calibrationSink uint64

// stepsPerNanosecond is the speed of compute at its best: interruptions only
// ever slow a trial down.
var stepsPerNanosecond = sync.OnceValue(func() float64 {
	const trials, steps = 20, 1 << 20
	best := time.Duration(math.MaxInt64)
	for range trials {
		start := now()
		calibrationSink = compute(calibrationSink, steps)
		best = min(best, now()-start)
	}
	return steps / float64(max(best, 1))
})

// stepsFor returns the steps of compute that take d.
func stepsFor(d time.Duration) int {
	return int(math.Round(float64(d) * stepsPerNanosecond()))
}
