//go:build !unix

package main

import "time"

// cpuTime returns zero, which leaves CPU time out of the report.
func cpuTime() time.Duration { return 0 }
