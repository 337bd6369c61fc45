//go:build schedsync_debug

package annotate

import "github.com/schedsync-go/schedsync/internal/detect"

// Debug reports whether this is the debug build.
const Debug = true

// A finder is a lock's part in the debug build's search for deadlocks.
type finder = detect.Slot

func init() { detect.Start() }
