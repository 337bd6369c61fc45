package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// Package testing runs one benchmark at a time, so these need no guard.
var (
	measurement  *layout.Benchmark // the latest
	measuredName string
	measurements int
)

// Beyond this many, a benchmark that resets its timer goes on with the same measurement.
const manyMeasurements = 1 << 14

// timerChanged gives what a benchmark times sites of its own.
func timerChanged(name string, on bool, elapsed int64) {
	if elapsed == 0 && name != "" && (name != measuredName || measurement.Used != 0 && measurements < manyMeasurements) {
		var text layout.Text
		text.Field(name)
		measurement = (*layout.Benchmark)(sink.Store(layout.BenchmarkObject, unsafe.Sizeof(*measurement), text))
		atomic.Store64(&measurement.ID, address(unsafe.Pointer(measurement)))
		measuredName = name
		measurements++
	}
	var running uintptr
	if name == measuredName && name != "" { // or else it is one that has run others
		measurement.Duration, measurement.Procs = uint64(elapsed), uint64(runtime.GOMAXPROCS(0))
		if on {
			running = uintptr(measurement.ID)
		}
	}
	runtime.LockProbeProfile.Benchmark.Store(running)
}
