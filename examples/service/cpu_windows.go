package main

import (
	"time"

	"golang.org/x/sys/windows"
)

// processCPU returns the user and system time of the process so far, or 0.
func processCPU() time.Duration {
	var created, exited, system, user windows.Filetime
	if windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &system, &user) != nil {
		return 0
	}
	return span(system) + span(user)
}

// span reads t as a length of time; Filetime.Nanoseconds would read it as a date.
func span(t windows.Filetime) time.Duration {
	return (time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)) * 100 * time.Nanosecond
}
