package harness

import (
	"syscall"
	"time"
)

// CPUTime returns the user and system time of the process so far, or 0.
func CPUTime() time.Duration {
	var created, exited, system, user syscall.Filetime
	self, err := syscall.GetCurrentProcess()
	if err != nil || syscall.GetProcessTimes(self, &created, &exited, &system, &user) != nil {
		return 0
	}
	return span(system) + span(user)
}

// span reads t as a length of time; Filetime.Nanoseconds would read it as a date.
func span(t syscall.Filetime) time.Duration {
	return (time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)) * 100 * time.Nanosecond
}
