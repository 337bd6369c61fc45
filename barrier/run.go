package barrier

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/unwind"
)

var errParty = errors.New("a party panicked or ended its goroutine")

// Run calls party in n new goroutines that share a [Barrier] with those options, and returns when
// all have returned. A party that returns nil leaves the barrier, and the others go on without it.
//
// An error or a panic of a party or of the action breaks the barrier, as does ctx being done. That
// also cancels the parties' context. Run returns the first such cause as it is, and not the
// [ErrBroken] that the others got. If ctx is done already, it starts no party.
//
// A panic goes on in the caller, whatever came first. Its new value is an error whose text has the
// old value and the party's stack, and which wraps the old value if that was an error. If a party
// calls [runtime.Goexit], as testing's Fatal does, so does the caller.
//
// All that the caller did before Run synchronizes before each party, and each party before Run's
// return. Run panics if ctx or party is nil, or n is not from 1 to [math.MaxInt32].
func Run(ctx context.Context, n int, party func(context.Context, *Party) error, options ...Option) error {
	if ctx == nil {
		panic("barrier: Run with a nil context")
	}
	if party == nil {
		panic("barrier: Run with a nil party")
	}
	if n > math.MaxInt32 {
		panic(fmt.Sprintf("barrier: Run cannot start %d parties", n))
	}
	t := &team{outer: ctx}
	t.barrier = New(n, append(slices.Clip(options), t.guardAction)...)
	if err := ctx.Err(); err != nil {
		return err
	}
	t.series = coreOf(&t.barrier.core).series()
	t.present.Store(int64(n))
	inner, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	t.cancel = cancel
	stopWatching := context.AfterFunc(ctx, t.heedContext)
	var parties sync.WaitGroup
	for i := range n {
		parties.Go(func() { t.attend(inner, &Party{team: t, index: i}, party) })
	}
	parties.Wait()
	stopWatching()
	t.unwound.Take().Resume()
	return t.series.firstCause()
}

// A team is the parties of one Run. Nobody can reset its barrier, whose one series thus decides
// which failure is the first.
type team struct {
	barrier *Barrier
	series  *series
	outer   context.Context //nolint:containedctx // a team lasts for one call
	cancel  context.CancelCauseFunc
	present prim.Int64 // parties that have not returned nil
	unwound unwind.Record
}

// guardAction notes a panic of the action before any party can hear of it, and panic in turn.
func (t *team) guardAction(c *config) {
	if action := c.action; action != nil {
		c.action = func() error {
			err := errAction
			t.unwound.Run(func() { err = action() }, func() {})
			return err
		}
	}
}

func (t *team) attend(ctx context.Context, p *Party, party func(context.Context, *Party) error) {
	defer p.returned.Store(1)
	t.unwound.Run(func() {
		err := party(ctx, p)
		p.returned.Store(1)
		t.heedContext() // the party may have seen it first
		if err != nil {
			t.series.abort(err)
		} else if t.present.Add(-1) > 0 {
			t.barrier.Leave() // may call the action
		}
		t.cancelIfBroken()
	}, func() {
		t.series.abort(errParty)
		t.cancelIfBroken()
	})
}

func (t *team) heedContext() { _ = t.series.cancelled(t.outer) } // the series keeps the error

// cancelIfBroken leaves it to a context that is done to pass on its own error.
func (t *team) cancelIfBroken() {
	if cause := t.series.firstCause(); cause != nil && t.outer.Err() == nil {
		t.cancel(cause)
	}
}

// A Party is one goroutine of a [Run]. It is valid until that goroutine's function returns.
type Party struct {
	team     *team
	index    int
	returned prim.Word
}

// Index returns the party's number, from 0 to n-1. It stays the same when others leave.
func (p *Party) Index() int { return p.index }

// Wait waits until all parties that have not left have arrived, and returns nil. If the barrier is
// broken or breaks first, it returns an error that matches both [ErrBroken] and the cause. The party
// should then return. Wait panics if p is not from Run, or its function has returned.
func (p *Party) Wait() error {
	t := p.team
	if t == nil || p.returned.Load() != 0 {
		panic("barrier: Wait of a Party that is not running in Run")
	}
	t.heedContext()
	err := t.barrier.Wait()
	if err != nil {
		t.cancelIfBroken()
	}
	return err
}
