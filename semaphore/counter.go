package semaphore

import (
	"math"
	_ "sync/atomic" // the compiler inlines the methods of prim.Word64 only if this is imported

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A counter is the weight held under one size. The size never changes: Resize
// replaces the counter. So a compare-and-swap that succeeds was checked against
// the size in force, however long ago its caller read that size.
//
// The low 63 bits of state are the weight held, which may exceed the size.
//
//	closed  replaced  meaning                            state is written by
//	0       0         the line is empty                  anyone, by compare-and-swap
//	1       0         the line has waiters               the holder of the guard
//	0       1         Resize is about to close it        anyone, by compare-and-swap
//	1       1         final; Resize carries the weight   nobody
//	                  over to the next counter
//
// Invariant S1: while the guard is free, the current counter is closed exactly
// if the line has waiters. So nobody passes them, and no Release misses them.
type counter struct {
	state    prim.Word64
	size     prim.Cell[int64]
	queue    prim.Cell[*queue] // the same for all counters of a semaphore
	replaced prim.Word
}

const (
	closed   = 1 << 63
	heldMask = math.MaxInt64
)

func (c *counter) init(size int64, q *queue) {
	c.size.Set(size)
	c.queue.Set(q)
}

// fits reports whether state is open and has room for n. Both terms of the sum are
// then below 2⁶³, so it cannot wrap.
func (c *counter) fits(state uint64, n int64) bool {
	return state < closed && state+uint64(n) <= uint64(c.size.Get())
}

// covers reports whether state is open and holds n at least.
func covers(state uint64, n int64) bool { return int64(state) >= n }

// takeOnce makes one attempt to acquire n without the guard.
func (c *counter) takeOnce(n int64) bool {
	state := c.state.Load()
	return c.fits(state, n) && c.state.CompareAndSwap(state, state+uint64(n))
}

// giveOnce makes one attempt to release n without the guard.
func (c *counter) giveOnce(n int64) bool {
	state := c.state.Load()
	return covers(state, n) && c.state.CompareAndSwap(state, state-uint64(n))
}

// take follows a takeOnce that failed. It acquires n without the guard, or else
// returns the state that forbids it.
func (c *counter) take(n int64) (state uint64, ok bool) {
	for state = c.state.Load(); c.fits(state, n); state = c.state.Load() {
		backOff()
		if c.takeOnce(n) {
			return state, true
		}
	}
	return state, false
}

// give follows a giveOnce that failed. It releases n without the guard, unless c is
// closed or holds less.
func (c *counter) give(n int64) bool {
	for covers(c.state.Load(), n) {
		backOff()
		if c.giveOnce(n) {
			return true
		}
	}
	return false
}

// retire closes c for good, and returns the weight held.
func (c *counter) retire() (held int64) {
	c.replaced.Store(1) // first, so that nobody takes the closing for a sign of waiters
	for {
		if state := c.state.Load(); c.state.CompareAndSwap(state, state|closed) {
			return int64(state & heldMask)
		}
	}
}
