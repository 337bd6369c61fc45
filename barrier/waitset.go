package barrier

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A waitSet is a place to sleep until a condition on the series holds. A sleeper
// sets a flag and then checks the condition, under a lock. A waker changes the
// series and then looks at the flags. So one of them sees the other.
type waitSet struct {
	listed prim.Word // goroutines without a context may be asleep in list
	queued prim.Word // the others may be in the wait.Queue of this address
	guard  prim.Guard
	list   prim.NotifyList
}

// unlocking is a Guard that a NotifyList unlocks, and does not lock again.
type unlocking struct{ *prim.Guard }

func (unlocking) Lock() {}

// sleep returns once woken, or at once if ready. It fails if ctx, which may be
// nil, is done first.
func (r *waitSet) sleep(ctx context.Context, parking preempt.Parking, ready func() bool) bool {
	if ctx != nil && ctx.Done() != nil {
		return r.sleepQueued(wait.Mode{Limit: prim.Until(ctx), Durable: true, Parking: parking}, ready)
	}
	if parking != preempt.Goroutine {
		return r.sleepQueued(wait.Mode{Durable: true, Parking: parking}, ready)
	}
	r.guard.Lock()
	raise(&r.listed)
	if ready() {
		r.guard.Unlock()
	} else {
		r.list.Init(unlocking{&r.guard})
		r.list.Sleep()
	}
	return true
}

func (r *waitSet) sleepQueued(mode wait.Mode, ready func() bool) bool {
	q := wait.Lock(&r.queued)
	raise(&r.queued)
	if ready() {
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

func (r *waitSet) wake() {
	if r.listed.Load() != 0 {
		r.guard.Lock()
		r.listed.Store(0)
		r.guard.Unlock()
		r.list.WakeAll()
	}
	if r.queued.Load() != 0 {
		q := wait.Lock(&r.queued)
		r.queued.Store(0)
		q.WakeAll()
	}
}
