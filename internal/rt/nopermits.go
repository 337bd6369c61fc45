//go:build !schedsync_probe || !schedsync_probe2

package rt

// ProbeRequestPermits does nothing.
func ProbeRequestPermits[T any](*T) {}

// ProbeTriedPermits does nothing.
func ProbeTriedPermits[T any](*T, int64, bool) {}

// ProbeReleasePermits does nothing.
func ProbeReleasePermits[T any](*T, int64) {}
