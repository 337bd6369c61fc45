package kernel

import (
	"errors"
	"runtime"

	"golang.org/x/sys/unix"
)

// Sizes of the affinity masks to try, in CPUs. The kernel rejects a mask that
// is smaller than its own, and does not say what size that is.
const (
	smallestMask = 1 << 10
	largestMask  = 1 << 20
)

func yield() {
	// Not RawSyscall: the thread may be off its CPU for a whole time slice,
	// and must not hold up its P or the garbage collector meanwhile.
	if _, _, errno := unix.Syscall(unix.SYS_SCHED_YIELD, 0, 0, 0); errno != 0 {
		runtime.Gosched()
	}
}

func affinity() int { return countCPUs(unix.SchedGetaffinityDynamic) }

// countCPUs counts the CPUs in the mask that getMask reports for the process.
func countCPUs(getMask func(pid int, mask unix.CPUSetDynamic) error) int {
	for size := smallestMask; size <= largestMask; size *= 2 {
		mask := unix.NewCPUSet(size)
		err := getMask(unix.Getpid(), mask)
		if n := mask.Count(); err == nil && n > 0 {
			return n
		}
		if !errors.Is(err, unix.EINVAL) {
			break
		}
	}
	return runtime.NumCPU()
}
