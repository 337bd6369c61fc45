//go:build schedsync_probe && schedsync_probe2

package rt

import (
	"unsafe"

	"github.com/schedsync-go/schedsync/internal/finding"
)

//go:linkname probeAttempt internal/lockprobe.Attempt
func probeAttempt(lock unsafe.Pointer, how uint8)

//go:linkname probeOutcome internal/lockprobe.Outcome
func probeOutcome(lock unsafe.Pointer, how uint8, acquired bool)

//go:linkname probeRequestPermits internal/lockprobe.RequestPermits
func probeRequestPermits(semaphore unsafe.Pointer)

//go:linkname probeTriedPermits internal/lockprobe.TriedPermits
func probeTriedPermits(semaphore unsafe.Pointer, n int64, acquired bool)

//go:linkname probeReleasePermits internal/lockprobe.ReleasePermits
func probeReleasePermits(semaphore unsafe.Pointer, n int64)

// ProbeRequest notes that the caller is about to wait for lock.
func ProbeRequest[T any](lock *T, how finding.How) { probeAttempt(unsafe.Pointer(lock), uint8(how)) }

// ProbeResult notes the end of an attempt.
func ProbeResult[T any](lock *T, how finding.How, acquired bool) {
	probeOutcome(unsafe.Pointer(lock), uint8(how), acquired)
}

// ProbeRequestPermits notes that the caller is about to wait for a semaphore.
func ProbeRequestPermits[T any](semaphore *T) { probeRequestPermits(unsafe.Pointer(semaphore)) }

// ProbeTriedPermits notes the end of an attempt to acquire n permits.
func ProbeTriedPermits[T any](semaphore *T, n int64, acquired bool) {
	probeTriedPermits(unsafe.Pointer(semaphore), n, acquired)
}

// ProbeReleasePermits notes that the caller is about to release n permits.
func ProbeReleasePermits[T any](semaphore *T, n int64) {
	probeReleasePermits(unsafe.Pointer(semaphore), n)
}
