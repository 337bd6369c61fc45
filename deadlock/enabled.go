//go:build schedsync_debug

package deadlock

// Enabled reports whether the program was built with the schedsync_debug tag.
const Enabled = true
