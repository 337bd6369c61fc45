//go:build !schedsync_explore

package prim

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/kernel"
)

// A Sema puts one goroutine to sleep until one Release, which may come first.
// The sleeper calls Prepare before it lets a waker know the kind, and must
// consume a Release before it prepares again.
type Sema struct {
	mutex   Guard // OnMutex: locked, except from Release to Acquire
	primed  Cell[bool]
	permits Word // OnSemaphore

	cond rendezvous

	// OnChannel: full, except from Release to Acquire. The sleeper sends and
	// the waker receives, as the race detector would report a send to a
	// channel that it does not know to be published.
	slot     Cell[chan struct{}]
	keepSlot Cell[bool]
	timer    Cell[*time.Timer]

	futex Word // OnFutex: bit 0 is the permit; the rest counts cancellations
}

var futexRefused Word

// CanUseFutex reports whether the caller may sleep OnFutex.
func CanUseFutex() bool {
	return kernel.HasFutex && futexRefused.Load() == 0 && !rt.InBubble()
}

// Prepare readies s for one sleep of that kind.
func (s *Sema) Prepare(kind SleepKind) {
	switch kind {
	case OnMutex:
		if !s.primed.Get() {
			s.primed.Set(true)
			s.mutex.Lock()
		}
	case OnCond:
		s.cond.list.Init(&s.cond)
	case OnChannel:
		// Channels and timers must not cross a bubble's edge, nor go to a
		// goroutine that the race detector has not seen receive them.
		keep := !rt.Race && !rt.InBubble()
		if !keep || !s.keepSlot.Get() {
			slot := make(chan struct{}, 1)
			slot <- struct{}{}
			s.slot.Set(slot)
			s.timer.Set(nil)
			s.keepSlot.Set(keep)
		}
	case OnSemaphore, OnFutex:
	}
}

// Acquire sleeps and reports whether it consumed a Release. It may fail before
// the limit expires.
func (s *Sema) Acquire(kind SleepKind, limit *Limit) bool {
	rt.ProbeWaiting()
	switch kind {
	case OnMutex:
		s.mutex.Lock()
	case OnSemaphore:
		rt.SemAcquire(&s.permits.Plain, false)
	case OnCond:
		s.cond.list.Sleep()
	case OnChannel:
		return s.acquireChannel(limit)
	case OnFutex:
		return s.acquireFutex(limit)
	}
	return true
}

// AcquireAsReader is Acquire OnSemaphore, for a goroutine that dumps should show as a reader.
func (s *Sema) AcquireAsReader() { SemAcquireAsReader(&s.permits) }

// Release ends one Acquire. It never blocks.
func (s *Sema) Release(kind SleepKind) {
	rt.RaceDisable()
	switch kind {
	case OnMutex:
		s.mutex.Unlock()
	case OnSemaphore:
		rt.SemRelease(&s.permits.Plain, false)
	case OnCond:
		s.cond.Unlock()
	case OnChannel:
		<-s.slot.Get()
	case OnFutex:
		s.poke(1)
	}
	rt.RaceEnable()
}

// A rendezvous makes a NotifyList remember an early wake-up by serving as its hooks.
// Sleep takes its place in line and then calls Unlock; so does the waker.
// Whichever is second wakes that place.
type rendezvous struct {
	list     NotifyList
	arrivals Word
}

func (r *rendezvous) Lock() {}

func (r *rendezvous) Unlock() {
	if r.arrivals.Add(1)%2 == 0 {
		r.list.WakeOne()
	}
}

func (s *Sema) acquireChannel(limit *Limit) (released bool) {
	var done <-chan struct{}
	var timeout <-chan time.Time
	switch {
	case limit == nil:
	case limit.ctx != nil:
		done = limit.ctx.Done()
	default:
		timer := s.startTimer(time.Until(limit.deadline))
		defer timer.Stop()
		timeout = timer.C
	}
	rt.RaceDisable()
	select {
	case s.slot.Get() <- struct{}{}:
		released = true
	case <-done:
	case <-timeout:
	}
	rt.RaceEnable()
	return released
}

func (s *Sema) startTimer(d time.Duration) *time.Timer {
	if timer := s.timer.Get(); timer != nil {
		timer.Reset(d)
		return timer
	}
	s.timer.Set(time.NewTimer(d))
	return s.timer.Get()
}

// firstNap bounds the first futex wait, and each later one may take eight times
// as long. A stop of the world that begins just as a thread enters a system call
// can miss it, and then waits for the call to return, with the waker stopped.
const firstNap = 10 * time.Millisecond

func (s *Sema) acquireFutex(limit *Limit) bool {
	if limit != nil && limit.ctx != nil {
		var poked Word
		stop := context.AfterFunc(limit.ctx, func() { s.poke(2); poked.Store(1) })
		defer func() {
			for late := !stop(); late && poked.Load() == 0; { // s may be reused after this call
				runtime.Gosched()
			}
		}()
	}
	for nap := firstNap; ; nap = min(8*nap, time.Hour) {
		// A poke after this load changes the word, so the kernel will not sleep.
		seen := s.futex.Load()
		if seen&1 != 0 {
			s.futex.Add(^uint32(0))
			return true
		}
		if limit.Expired() {
			return false
		}
		timeout := nap
		if limit != nil && limit.ctx == nil {
			timeout = min(max(time.Until(limit.deadline), 0), nap)
		}
		if err := kernel.FutexWait(&s.futex.Plain, seen, timeout); err != nil && !errors.Is(err, kernel.ErrTimeout) {
			futexRefused.Store(1)
			runtime.Gosched()
			return false
		}
	}
}

func (s *Sema) poke(delta uint32) {
	s.futex.Add(delta)
	// The runtime wakes its own threads with this very call, so no live
	// process is refused it.
	_, _ = kernel.FutexWake(&s.futex.Plain, 1)
}
