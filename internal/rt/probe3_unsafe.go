//go:build schedsync_probe && schedsync_probe3

package rt

import _ "unsafe" // for linkname

// ProbeWantsKeys reports whether ProbeKey may be called.
//
//go:linkname ProbeWantsKeys internal/lockprobe.WantsKeys
func ProbeWantsKeys() bool

// ProbeKey notes that the caller's request has to wait, for the key that is written so.
//
//go:linkname ProbeKey internal/lockprobe.Key
func ProbeKey(text string)
