package semaphore

import (
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A queue holds the waiters of a semaphore. Nothing global points to it, so the
// goroutine-leak profile sees them. A waiter's Position is its number of arrival, and it
// holds its Weight from the moment that it is picked.
//
// While the guard is free:
//
//	S2  line has the waiters that ask for no more than the size, and aside has the
//	    others. Each is in order of arrival.
//	S3  the first in line does not fit beside the weight held.
type queue struct {
	usage usage

	guard       prim.Guard // protects the fields below, and the replacing of the counter
	line, aside wait.List
	arrivals    prim.Cell[int64]
	// heaviest is at least the weight of each waiter. Too high a value costs a
	// needless regroup; too low a one would break S2.
	heaviest prim.Cell[int64]
}

// add returns a new waiter for n, which is the last in to.
func (q *queue) add(to *wait.List, n int64) *wait.Waiter {
	w := to.Join()
	w.Weight.Set(n)
	w.Position.Set(q.arrivals.Get())
	q.arrivals.Set(q.arrivals.Get() + 1)
	q.heaviest.Set(max(q.heaviest.Get(), n))
	return w
}

// admit restores S3 and S1, given the weight held. Nobody else may be able to
// write c's state. The caller must wake the batch once it has unlocked the guard.
func (q *queue) admit(c *counter, held int64) (admitted wait.Batch) {
	w := q.line.Front()
	for ; w != nil && c.fits(uint64(held), w.Weight.Get()); w = q.line.Front() {
		held += w.Weight.Get()
		admitted.Add(q.line.Pick(w))
	}
	state := uint64(held)
	if w != nil {
		state |= closed
	}
	if c.state.Load() != state { // it is unchanged when one holder replaces another
		c.state.Store(state)
	}
	return admitted
}

// regroup restores S2 for a new size.
func (q *queue) regroup(size int64) {
	if q.aside.Len() == 0 && q.heaviest.Get() <= size {
		return
	}
	q.heaviest.Set(0)
	// Walk both lists by arrival. A waiter that changes lists goes before all that are to come.
	inLine, aside := q.line.Front(), q.aside.Front()
	for inLine != nil || aside != nil {
		w := inLine
		if w == nil || aside != nil && aside.Position.Get() < w.Position.Get() {
			w, aside = aside, aside.Next()
		} else {
			inLine = inLine.Next()
		}
		q.heaviest.Set(max(q.heaviest.Get(), w.Weight.Get()))
		if w.Weight.Get() <= size {
			q.line.Adopt(w, inLine)
		} else {
			q.aside.Adopt(w, aside)
		}
	}
}
