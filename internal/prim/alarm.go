//go:build !schedsync_explore

package prim

import (
	"context"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
)

// Alarms reports whether an Alarm may be set.
const Alarms = true

// A Bell is what an Alarm rings.
type Bell interface{ Ring() }

// An Alarm ends a sleep that cannot watch its own Limit. It serves one Bell, and must not
// be used in a synctest bubble.
type Alarm struct {
	ring  Cell[func()]
	timer Cell[*time.Timer]
}

// Set has another goroutine ring bell once limit has expired. The caller must Stop the
// result, but a ring that has begun by then may come at any later time.
func (a *Alarm) Set(limit *Limit, bell Bell) Setting {
	if rt.Race || a.ring.Get() == nil { // the detector does not see a change of goroutine
		a.ring.Set(bell.Ring)
		a.timer.Set(nil)
	}
	switch timer := a.timer.Get(); {
	case limit.ctx == nil && timer == nil:
		a.timer.Set(time.AfterFunc(time.Until(limit.deadline), a.ring.Get()))
	case limit.ctx == nil:
		timer.Reset(time.Until(limit.deadline))
	case limit.ctx.Done() == nil:
		return Setting{}
	case rt.Race:
		return Setting{stop: watch(limit.ctx.Done(), a.ring.Get())}
	default:
		return Setting{stop: context.AfterFunc(limit.ctx, a.ring.Get())}
	}
	return Setting{timer: a.timer.Get()}
}

// watch stands in for context.AfterFunc, whose lock would make the race detector order
// all who wait with one context, and so hide their races.
func watch(done <-chan struct{}, ring func()) (stop func() bool) {
	stopped := make(chan struct{})
	go func() {
		rt.RaceDisable()
		defer rt.RaceEnable()
		select {
		case <-done:
			ring()
		case <-stopped:
		}
	}()
	return func() bool { close(stopped); return true }
}

// A Setting is an Alarm that has been set.
type Setting struct {
	timer *time.Timer
	stop  func() bool
}

// Stop lets go of the limit.
func (s Setting) Stop() {
	if s.timer != nil {
		s.timer.Stop()
	} else if s.stop != nil {
		s.stop()
	}
}

// ProfilingMutexes reports whether the mutex profile is on.
func ProfilingMutexes() bool { return runtime.SetMutexProfileFraction(-1) > 0 }
