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
	if limit.ctx != nil {
		return Setting{stop: afterContext(limit.ctx, a.ring.Get())}
	}
	if timer := a.timer.Get(); timer != nil {
		timer.Reset(time.Until(limit.deadline))
	} else {
		a.timer.Set(time.AfterFunc(time.Until(limit.deadline), a.ring.Get()))
	}
	return Setting{timer: a.timer.Get()}
}

// afterContext is context.AfterFunc, but calls no method of a user's type except Done. Under
// the race detector it avoids the context's lock, which would order all who wait with one
// context, and so hide their races.
func afterContext(ctx context.Context, ring func()) (stop func() bool) {
	if own := canceller(ctx); own != nil && !rt.Race {
		return context.AfterFunc(own, ring)
	}
	if done := ctx.Done(); done != nil {
		return watch(done, ring)
	}
	return nil
}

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
