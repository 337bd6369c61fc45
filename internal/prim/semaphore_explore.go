//go:build schedsync_explore

package prim

// CanUseSemaphore is true unless the scenario profiles.
func CanUseSemaphore() bool { return !Profiling() }

// SemAcquire sleeps until permits is positive, and decrements it.
func SemAcquire(permits *Word) {
	await(permits, func() bool { return permits.Plain > 0 })
	permits.Plain--
}

// SemRelease increments permits.
func SemRelease(permits *Word) {
	permits.Add(1)
	wakeTimed(permits, 1)
}
