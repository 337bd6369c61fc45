package barrier

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A room is a place to sleep until a condition on the series holds. A sleeper
// sets a flag and then checks the condition, under a lock. A waker changes the
// series and then looks at the flags. So one of them sees the other.
type room struct {
	crowded prim.Word // goroutines without a context may be asleep in crowd
	queued  prim.Word // the others may be in the wait.Queue of this address
	crowd   prim.Crowd
}

// sleep returns once woken, or at once if ready. It fails if ctx, which may be
// nil, is done first.
func (r *room) sleep(ctx context.Context, parking preempt.Parking, ready func() bool) bool {
	if ctx != nil && ctx.Done() != nil {
		return r.sleepQueued(wait.Mode{Limit: prim.Until(ctx), Durable: true, Parking: parking}, ready)
	}
	if parking != preempt.Goroutine {
		return r.sleepQueued(wait.Mode{Durable: true, Parking: parking}, ready)
	}
	r.crowd.Lock()
	if raise(&r.crowded); ready() {
		r.crowd.Unlock()
	} else {
		r.crowd.Sleep()
	}
	return true
}

func (r *room) sleepQueued(mode wait.Mode, ready func() bool) bool {
	q := wait.Lock(&r.queued)
	if raise(&r.queued); ready() {
		q.Unlock()
		return true
	}
	return q.Sleep(mode)
}

func raise(flag *prim.Word) {
	if flag.Load() == 0 {
		flag.Store(1)
	}
}

func (r *room) wake() {
	if r.crowded.Load() != 0 {
		r.crowd.Lock()
		r.crowded.Store(0)
		r.crowd.Unlock()
		r.crowd.WakeAll()
	}
	if r.queued.Load() != 0 {
		q := wait.Lock(&r.queued)
		r.queued.Store(0)
		q.WakeAll()
	}
}
