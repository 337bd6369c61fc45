//go:build unix

package harness

import (
	"syscall"
	"time"
)

// CPUTime returns the user and system time of the process so far, or zero if
// the system will not say.
func CPUTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
