//go:build !schedsync_probe || !schedsync_probe3

package rt

// ProbeWantsKeys reports false.
func ProbeWantsKeys() bool { return false }

// ProbeKey does nothing.
func ProbeKey(string) {}
