//go:build !unix && !windows

package harness

import "time"

// CPUTime returns 0: this system does not tell a process its CPU time.
func CPUTime() time.Duration { return 0 }
