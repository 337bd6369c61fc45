package semaphore

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// counter returns the counter that was current a moment ago. It sets up a zero Weighted.
func (s *Weighted) counter() *counter {
	if s.current.Load() == nil {
		s.current.CompareAndSwap(nil, NewWeighted(0).current.Load())
	}
	return s.current.Load()
}

func (s *Weighted) queue() *queue { return s.counter().queue.Get() }

// lock locks the guard, and returns the counter, which stays current until Unlock.
func (s *Weighted) lock() (*queue, *counter) {
	q := s.queue()
	q.guard.Lock()
	return q, s.current.Load()
}

// acquireSlow fails only if ctx is done.
func (s *Weighted) acquireSlow(ctx context.Context, n int64) bool {
	if _, ok := s.counter().take(n); ok {
		return true
	}
	q, c := s.lock()
	w := q.takeOrJoin(c, n)
	q.guard.Unlock()
	if w == nil {
		return true
	}
	mode := wait.Mode{Durable: true}
	if ctx.Done() != nil { // a sleep with no limit is cheaper
		mode.Limit = prim.Until(ctx)
	}
	return w.Sleep(mode, &q.guard, s.left) != wait.GaveUp
}

// takeOrJoin acquires n and returns nil, or returns the caller's new waiter.
func (q *queue) takeOrJoin(c *counter, n int64) *wait.Waiter {
	if n > c.size.Get() {
		return q.add(&q.aside, n)
	}
	for {
		// Closing the very state that has no room keeps S3: a Release either
		// makes the swap fail, or finds the counter closed.
		switch state := c.state.Load(); {
		case c.fits(state, n):
			if c.state.CompareAndSwap(state, state+uint64(n)) {
				return nil
			}
		case state >= closed:
			return q.add(&q.line, n)
		default:
			if c.state.CompareAndSwap(state, state|closed) {
				return q.add(&q.line, n)
			}
		}
	}
}

// left admits those who were held back by a waiter that has given up.
func (s *Weighted) left(from *wait.List) (followers wait.Batch) {
	c := s.current.Load()
	q := c.queue.Get()
	annotate.Publish(q)  // they follow the canceller
	if from != &q.line { // the counter may be open
		return followers
	}
	return q.admit(c, int64(c.state.Load()&heldMask))
}

// trySlow fails only for want of room, or because of waiters.
func (s *Weighted) trySlow(n int64) bool {
	c := s.counter()
	state, ok := c.take(n)
	for !ok && state >= closed && c.replaced.Load() != 0 {
		q, next := s.lock() // waits for Resize to publish it
		q.guard.Unlock()
		c = next
		state, ok = c.take(n)
	}
	return ok
}

func (s *Weighted) releaseSlow(n int64) {
	if s.counter().give(n) {
		return
	}
	q, c := s.lock()
	admitted, ok := q.release(c, n)
	q.guard.Unlock()
	if !ok {
		panic("semaphore: released more than held")
	}
	admitted.Wake()
}

// release gives back n under the guard, unless less is held.
func (q *queue) release(c *counter, n int64) (admitted wait.Batch, ok bool) {
	for {
		state := c.state.Load()
		switch held := int64(state & heldMask); {
		case held < n:
			return admitted, false
		case state >= closed:
			return q.admit(c, held-n), true
		}
		if c.state.CompareAndSwap(state, state-uint64(n)) {
			return admitted, true
		}
	}
}

func (s *Weighted) resize(size int64) {
	q, old := s.lock()
	if old.size.Get() == size {
		q.guard.Unlock()
		return
	}
	next := new(counter)
	next.init(size, q)
	q.regroup(size)
	admitted := q.admit(next, old.retire())
	s.current.Store(next) // last, so that no newcomer finds it open before the waiters are served
	q.guard.Unlock()
	admitted.Wake()
}
