//go:build !schedsync_probe

package rt

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// Probed reports whether "schedsync check" or "schedsync profile" builds the program.
const Probed = false

// ProbeWaiting does nothing.
func ProbeWaiting() {}

// ProbeRequest does nothing.
func ProbeRequest[T any](*T, finding.How) {}

// ProbeResult does nothing.
func ProbeResult[T any](*T, finding.How, bool) {}

// ProbeRelease does nothing.
func ProbeRelease[T any](*T) {}

// ProbeKnows reports false.
func ProbeKnows[T any](*T) bool { return false }

// ProbeSection does nothing.
func ProbeSection[T any](*T, bool) {}

// ProbeGrace does nothing.
func ProbeGrace[T any](*T, bool) {}

// An InnerMutex is a sync.Mutex that is part of another lock.
type InnerMutex = sync.Mutex
