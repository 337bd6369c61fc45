//go:build schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/explore/sched"

// CanUseSemaphore is true unless the scenario profiles.
func CanUseSemaphore() bool { return !Profiling() }

// SemAcquire sleeps until permits is positive, and decrements it.
func SemAcquire(permits *Word) {
	sched.Await(permits, false, func() bool { return permits.Plain > 0 })
	permits.Plain--
}

// SemRelease increments permits.
func SemRelease(permits *Word) { permits.Add(1) }
