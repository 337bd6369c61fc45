package detect

import (
	"github.com/schedsync-go/schedsync/internal/rt"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// probing is false here, and true in the probe. Only that can keep a record without changing
// the lock's value, and has a timer that delays nothing.
const probing = false

//go:norace
func (s *site) capture(how finding.How) {
	s.goroutine, s.how = rt.GoroutineID(), how
	rt.Callers(s.stack[:])
}

func goroutineID() uint64 { return rt.GoroutineID() }

//go:norace
func allocate[T any](v T) *T { return &v }

func allocateBuckets[T any](n int) []*T { return make([]*T, n) }

// Only the probe has a use for these events.

func freed()          {}
func holding()        {}
func asked(*hold)     {}
func abandoned(*hold) {}
