// Package semaphore provides a weighted semaphore whose size can change. It
// replaces golang.org/x/sync/semaphore: change the import, and nothing else.
//
// # Deadlock reports
//
// With the build tag schedsync_debug, a semaphore made with size 1 is watched as
// a lock is, once a goroutine has acquired it and released it itself. Watching
// ends for good if one goroutine releases what another acquired, or if the size
// changes. Other semaphores count rather than exclude, and that build never reports them.
// "schedsync check" reports any semaphore that keeps callers waiting for the whole wait
// limit, and is not released once in that time.
package semaphore

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Weighted limits the combined weight that its callers hold at one time.
//
// Requests are served in the order in which they came, so a heavy one that waits
// holds back lighter ones that would fit. The exception is a request for more
// than the whole size, which holds back nobody. While no request waits its turn,
// calls that fit take no lock and allocate nothing.
//
// Weight has no owner: any goroutine may release it. In the terms of the Go
// memory model, each call synchronizes before every call that sees its effect.
// In particular, a Release does so before each later acquisition.
//
// The zero value has size 0. A Weighted must not be copied after first use.
type Weighted struct {
	// All else lies behind this pointer, which a call uses only before it lets
	// another goroutine in. So that goroutine may overwrite the Weighted at once.
	current prim.Ref[counter]
}

// NewWeighted returns a semaphore of size n, of which nothing is held.
// It panics if n is negative.
func NewWeighted(n int64) *Weighted {
	checkSize(n)
	all := new(struct { // in one allocation
		counter counter
		sem     Weighted
		queue   queue
	})
	all.counter.init(n, &all.queue)
	all.queue.usage.init(n)
	all.sem.current.Store(&all.counter)
	return &all.sem
}

// Acquire waits until it holds a weight of n and returns nil, or until ctx is
// done and returns ctx's error, holding nothing. It panics if n is negative.
//
// If ctx is done before the weight becomes available, or before the call,
// Acquire fails. A request for more than the size waits for [Weighted.Resize].
// A request for 0 waits its turn like any other.
func (s *Weighted) Acquire(ctx context.Context, n int64) error {
	checkWeight(n)
	o := s.observer()
	if err := ctx.Err(); err != nil {
		o.tried(n, false)
		return err
	}
	o.requesting(n)
	if c := s.current.Load(); (c == nil || !c.takeOnce(n)) && !s.acquireSlow(ctx, n) {
		o.tried(n, false)
		return ctx.Err()
	}
	// A holder that cancels ctx and then releases relies on this second look to
	// keep the caller out.
	if err := ctx.Err(); err != nil {
		o.tried(n, false)
		s.releaseSlow(n)
		return err
	}
	o.tried(n, true)
	return nil
}

// TryAcquire acquires a weight of n if Acquire would not have to wait, and
// reports whether it did. It panics if n is negative.
func (s *Weighted) TryAcquire(n int64) bool {
	checkWeight(n)
	o := s.observer()
	o.trying()
	c := s.current.Load()
	ok := c != nil && c.takeOnce(n) || s.trySlow(n)
	o.tried(n, ok)
	return ok
}

// Release gives back a weight of n, and admits the waiters that then fit. It
// panics, having changed nothing, if n is negative or more than is held.
func (s *Weighted) Release(n int64) {
	checkWeight(n)
	if annotate.Enabled {
		q := s.queue()
		q.usage.releasing(n)
		annotate.Publish(q)
		defer annotate.Receive(q)
	}
	if c := s.current.Load(); c == nil || !c.giveOnce(n) {
		s.releaseSlow(n)
	}
}

// Resize sets the size to n, and admits the waiters that then fit. It does not
// wait for holders. It panics, having changed nothing, if n is negative.
//
// Shrinking revokes nothing, so more than n may be held for a while. No request
// succeeds meanwhile, not even one for 0.
//
// A waiter that asks for more than n steps aside. When a later Resize makes it
// fit, it is again ahead of all waiters that came after it.
func (s *Weighted) Resize(n int64) {
	checkSize(n)
	q := s.queue()
	q.usage.resizing(n)
	annotate.Publish(q)
	s.resize(n)
	annotate.Receive(q)
}

func checkSize(n int64) {
	if n < 0 {
		panic("semaphore: size < 0")
	}
}

func checkWeight(n int64) {
	if n < 0 {
		panic("semaphore: n < 0")
	}
}
