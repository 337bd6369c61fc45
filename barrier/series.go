package barrier

import (
	"context"
	"errors"
	"fmt"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// ErrBroken is what waits on a broken barrier fail with. The error returned
// also wraps the cause, such as a context's or the action's error.
var ErrBroken = errors.New("barrier: broken")

var (
	errBreak  = errors.New("by Break")
	errReset  = errors.New("by Reset")
	errAction = errors.New("the action panicked or ended its goroutine")
)

// A series is a barrier's rounds from one Reset to the next. Each waiter has a
// ticket, and has passed once the released count reaches it. The count only
// grows and does not wrap, and a broken series never changes again, so a waiter
// learns the fate of its own round however long it stalls.
//
//	state bits  meaning
//	broken      final; cause is set
//	acting      the next round is complete, and its action is running
//	the rest    the released count
//
// Releasing and breaking are CASes of this one word, so a round ends one way
// for all its parties.
type series struct {
	state prim.Uint64
	// arrived is a Barrier's last ticket. It shares the cache line, so that the
	// last party to arrive can release the others with no further miss.
	arrived prim.Uint64
	_       prim.Pad
	waiters waitSet // for those who wait on state

	breaking prim.Guard
	cause    prim.Cell[error] // wraps ErrBroken and reason
	reason   prim.Cell[error]

	// For a Barrier: the funnel in use, if any, and the one to use when that pays.
	funnel, spareFunnel prim.Pointer[funnel]

	// For a Tree.
	seats     prim.Cell[[]seat]
	partition prim.Pointer[preempt.Partition]

	arrivals, releases byte // addresses for the race detector's edges
}

const (
	broken = 1 << iota
	acting
	releasedShift = iota
)

func released(state uint64) uint64 { return state >> releasedShift }

// over reports whether ticket has passed or never will.
func over(state, ticket uint64) bool { return released(state) >= ticket || state&broken != 0 }

// result returns the outcome for a ticket that is over.
func (s *series) result(ticket uint64) error {
	if released(s.state.Load()) >= ticket {
		annotate.Receive(&s.releases)
		return nil
	}
	annotate.Receive(&s.cause)
	return s.cause.Get()
}

// firstCause returns what broke the series, or nil.
func (s *series) firstCause() error {
	if s.state.Load()&broken == 0 {
		return nil
	}
	annotate.Receive(&s.cause)
	return s.reason.Get()
}

// release ends the round that follows state by releasing count more tickets,
// unless another party does, or the series breaks.
func (s *series) release(state, count uint64, action func() error) {
	// Under the race detector, a party that lost the release would receive the
	// next round's arrivals, and hide their races.
	if action != nil || annotate.Enabled {
		if !s.state.CompareAndSwap(state, state|acting) {
			return
		}
		state |= acting
	}
	annotate.Receive(&s.arrivals)
	annotate.Receive(&s.releases) // a surplus party has not seen the previous action
	if action != nil && !s.act(action) {
		return
	}
	annotate.Publish(&s.releases)
	if s.state.CompareAndSwap(state, state&^acting+count<<releasedShift) {
		s.waiters.wake()
	}
}

// act runs the action, and breaks the series unless it succeeds.
func (s *series) act(action func() error) (ok bool) {
	err := errAction
	defer func() {
		if err != nil {
			s.abort(err)
		}
	}()
	err = action()
	return err == nil
}

// abort breaks the series. A nil cause stands for Break.
func (s *series) abort(cause error) {
	if cause == nil {
		cause = errBreak
	}
	s.abortBefore(^uint64(0), cause)
}

// abortBefore breaks the series unless ticket is over, and reports whether it did.
func (s *series) abortBefore(ticket uint64, cause error) (aborted bool) {
	err := fmt.Errorf("%w: %w", ErrBroken, cause)
	s.breaking.Lock()
	for state := s.state.Load(); !aborted && !over(state, ticket); state = s.state.Load() {
		s.cause.Set(err)
		s.reason.Set(cause)
		annotate.Publish(&s.cause)
		aborted = s.state.CompareAndSwap(state, state|broken)
	}
	s.breaking.Unlock()
	if aborted {
		s.waiters.wake()
		for seats, i := s.seats.Get(), 0; i < len(seats); i++ {
			seats[i].waiters.wake()
		}
	}
	return aborted
}

// cancelled breaks the series and returns ctx's error, if ctx is done.
func (s *series) cancelled(ctx context.Context) error {
	err := ctx.Err()
	if err != nil {
		s.abort(err)
	}
	return err
}

// giveUp is for a waiter whose context is done. Its round may have ended first.
func (s *series) giveUp(ctx context.Context, ticket uint64) error {
	if s.abortBefore(ticket, ctx.Err()) {
		return ctx.Err()
	}
	return s.result(ticket)
}
