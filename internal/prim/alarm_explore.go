//go:build schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/verify/explore/sched"

// Alarms is false, except in the scenarios that are about them: each costs a goroutine.
// The others sleep as in a synctest bubble.
var Alarms = false

// A Bell is what an Alarm rings.
type Bell interface{ Ring() }

// An Alarm ends a sleep that cannot watch its own Limit.
type Alarm struct{}

// Set starts a goroutine that rings bell once limit has expired, unless it is stopped first.
func (*Alarm) Set(limit *Limit, bell Bell) Setting {
	s := Setting{new(bool)}
	sched.Go(func() {
		sched.Await(s.stopped, limit.IsTimeout(), func() bool { return *s.stopped || limit.over() })
		if !*s.stopped {
			limit.elapsed = true
			bell.Ring()
		}
	})
	return s
}

// A Setting is an Alarm that has been set.
type Setting struct{ stopped *bool }

// Stop does not wait for a ring that has begun.
func (s Setting) Stop() {
	writing(s.stopped).done()
	*s.stopped = true
}

// ProfilingMutexes is true where there are alarms.
func ProfilingMutexes() bool { return Alarms }
