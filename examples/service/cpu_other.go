//go:build !unix && !windows

package main

import "time"

// processCPU returns 0: this system does not tell a process its CPU time.
func processCPU() time.Duration { return 0 }
