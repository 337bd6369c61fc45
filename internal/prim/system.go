//go:build !schedsync_explore

package prim

import (
	"runtime"

	"github.com/schedsync-go/schedsync/internal/procfs"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/kernel"
)

var hintsOff struct {
	_ Pad
	Uint32
	_ Pad
}

// SetHintsOff is for benchmarks. While off is set, the library waits as if each
// goroutine had a CPU to itself.
func SetHintsOff(off bool) {
	hintsOff.Store(0)
	if off {
		hintsOff.Store(1)
	}
}

// HintsOff reports the last SetHintsOff.
func HintsOff() bool { return hintsOff.Load() != 0 }

// CPUs returns how many CPUs the affinity mask and the cgroup quota allow, and a
// count that grows whenever the quota is used up. It reads files.
func CPUs() (cpus int, throttles uint64) {
	if HintsOff() {
		return 1 << 20, 0
	}
	rt.RaceDisable() // to the detector, every read follows every write
	defer rt.RaceEnable()
	cpus, quota := kernel.Affinity(), procfs.ReadQuota()
	if quota.CPUs != 0 && quota.CPUs < float64(cpus) {
		cpus = int(quota.CPUs + 0.999)
	}
	return max(cpus, 1), quota.Throttles
}

// ThreadTimes returns how the caller's thread has fared, if the system tells.
func ThreadTimes() (procfs.Times, bool) {
	rt.RaceDisable()
	defer rt.RaceEnable()
	return procfs.ReadTimes()
}

// CPUToSpare reports whether the system is known to have a CPU, of those that the
// process began with, for every thread that wants one.
func CPUToSpare() bool {
	rt.RaceDisable()
	defer rt.RaceEnable()
	n := procfs.Runnable()
	return n != 0 && n <= runtime.NumCPU()
}

// Awake returns about how many goroutines run or wait for a P, or 0 if that is unknown.
func Awake() int {
	if HintsOff() {
		return 0
	}
	return rt.Awake()
}
