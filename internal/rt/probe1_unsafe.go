//go:build schedsync_probe && !schedsync_probe2

package rt

import (
	"unsafe"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// These are the hooks of a command that sets only the first tag.

//go:linkname probeRequest internal/lockprobe.Request
func probeRequest(lock unsafe.Pointer, shared, bounded bool)

//go:linkname probeResult internal/lockprobe.Result
func probeResult(lock unsafe.Pointer, shared, acquired bool)

// ProbeRequest notes that the caller is about to wait for lock.
func ProbeRequest[T any](lock *T, how finding.How) {
	probeRequest(unsafe.Pointer(lock), how&finding.Shared != 0, how&finding.Bounded != 0)
}

// ProbeResult notes the end of an attempt.
func ProbeResult[T any](lock *T, how finding.How, acquired bool) {
	probeResult(unsafe.Pointer(lock), how&finding.Shared != 0, acquired)
}
