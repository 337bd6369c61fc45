//go:build schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/verify/explore/sched"

// A Sema puts one goroutine to sleep until one Release. It fails the run on any
// use that the real one forbids.
type Sema struct {
	kind     SleepKind
	released bool
}

var futexRefused Global[sched.Var[bool]]

// CanUseFutex is true until the kernel refuses a sleep, which is a deviation.
func CanUseFutex() bool { return !Exploring || !futexRefused.Get().Get() }

// Prepare readies s for one sleep of that kind.
func (s *Sema) Prepare(kind SleepKind) {
	if Exploring {
		sched.Touch(s, sched.Write)
	}
	if s.released {
		sched.Failf("a Release was not consumed")
	}
	s.kind = kind
}

// Acquire sleeps and reports whether it consumed a Release.
func (s *Sema) Acquire(kind SleepKind, limit *Limit) bool {
	s.mustBeOn(kind)
	if kind == OnMutex || kind == OnSemaphore || kind == OnCond {
		limit = nil
	}
	if !Exploring {
		await(s, func() bool { return s.released })
		s.released = false
		return true
	}
	if kind == OnFutex && (!CanUseFutex() || sched.Maybe()) {
		futexRefused.Get().Set(true)
		sched.Yield()
		sched.Touch(s, sched.Write)
	} else {
		timed := limit != nil && limit.ctx == nil
		sched.Await(s, timed, func() bool { return s.released || limit.over() })
		if timed && !s.released {
			limit.elapsed = true
		}
	}
	released := s.released
	s.released = false
	return released
}

// AcquireAsReader is Acquire OnSemaphore.
func (s *Sema) AcquireAsReader() { s.Acquire(OnSemaphore, nil) }

// Release ends one Acquire.
func (s *Sema) Release(kind SleepKind) {
	writing(s).done()
	s.mustBeOn(kind)
	if s.released {
		sched.Failf("two Releases for one Acquire")
	}
	s.released = true
	wakeTimed(s, 1)
}

func (s *Sema) mustBeOn(kind SleepKind) {
	if s.kind != kind {
		sched.Failf("a Sema prepared for kind %d is used on kind %d", int(s.kind), int(kind))
	}
}
