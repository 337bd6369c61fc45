package guarded

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A line holds the waiting callers of When, oldest first. One that has been picked to be
// woken is designated, until it has had the lock or has given up.
//
//	attention  when                     a writer, as it unlocks
//	nobody     there are no waiters     does nothing
//	toScan     few are designated       begins a pass
//	toLeave    maxDesignated are        leaves it to them to begin one
//
// A pass asks the sleepers in order, and pauses at the first whose condition holds. That
// one is designated, and takes the pass on as it unlocks. Its own write is left to the
// next pass, so a write that releases k of n waiters costs about 2n calls, not k·n. Only a
// pass that has hardly begun starts again at once, which keeps a short line strictly in order.
//
// G1: after each write, either a whole pass finds no condition true, or there is a
// designated waiter that has yet to get the lock. If it gives up, it cannot look at the
// value, so it designates the first sleeper whatever its condition. So nobody stays asleep
// whose condition holds.
//
// G2: a pass ends before those who arrived after it began, so they cannot put off the next.
//
// The line has a guard of its own, so that giving up need not wait for the lock. It is
// held throughout a scan, so no condition is called after its When has returned.
type line[T any] struct {
	attention  prim.Word
	guard      prim.Guard
	runs       runs[T]
	arrivals   prim.Cell[int64]
	designated prim.Cell[int]

	cursor  prim.Cell[*run[T]] // where the pass goes on, or nil at its end
	passEnd prim.Cell[int64]   // the first arrival that it leaves out
	// These belong to the holder of the lock.
	refusals prim.Cell[int]  // the conditions that the pass has found false
	restart  prim.Cell[bool] // a write is owed a pass at once
	again    prim.Cell[bool] // one is owed a pass after this one

	scans byte // the address of the race detector's edge from a scan
}

const (
	nobody = iota
	toScan
	toLeave
)

// maxDesignated lets woken waiters spread to other Ps, yet few wake in vain.
const maxDesignated = 4

// hardlyBegun is the most refusals that a waiter's write makes a pass ask for again.
const hardlyBegun = 4

// A ticket is the place of one call of When. It is zero until that has had to wait.
type ticket[T any] struct {
	run    *run[T]
	number int64
}

// Lock locks the guard.
func (l *line[T]) Lock() { l.guard.Lock() }

// Unlock brings attention up to date, and unlocks the guard.
func (l *line[T]) Unlock() {
	attention := uint32(toScan)
	if l.runs.first.Get() == nil {
		attention = nobody
	} else if l.designated.Get() >= maxDesignated {
		attention = toLeave
	}
	if l.attention.Load() != attention {
		l.attention.Store(attention)
	}
	l.guard.Unlock()
}

// join lists the holder of the lock: last, or in its old place if it has a ticket.
func (l *line[T]) join(t *ticket[T], ready func(*T) bool) *wait.Waiter {
	l.Lock()
	defer l.Unlock()
	var next *wait.Waiter
	if t.run == nil {
		t.run, t.number = l.runs.enter(ready), l.arrivals.Get()
		l.arrivals.Set(t.number + 1)
	} else {
		// Only others that woke in vain are ahead of it, so this takes few steps.
		for next = t.run.sleepers.Front(); next != nil && next.Position.Get() < t.number; {
			next = next.Next()
		}
	}
	w := t.run.sleepers.JoinBefore(next)
	w.Position.Set(t.number)
	return w
}

// leave takes a member off r, under the guard.
func (l *line[T]) leave(r *run[T]) {
	r.members.Set(r.members.Get() - 1)
	if r.members.Get() > 0 {
		return
	}
	if l.cursor.Get() == r {
		l.cursor.Set(r.next.Get())
	}
	l.runs.end(r)
}

// resign ends the caller's designation, under the guard. If done is not nil, it leaves that.
func (l *line[T]) resign(done *run[T]) {
	l.designated.Set(l.designated.Get() - 1)
	if done != nil {
		l.leave(done)
	}
}

func (l *line[T]) designate(r *run[T]) *wait.Waiter {
	l.designated.Set(l.designated.Get() + 1)
	return r.sleepers.PickFront()
}

// scan is for the holder of the lock and of the guard, which it unlocks. It picks the next
// waiter whose condition holds, or does not return.
func (l *line[T]) scan(value *T, picked **wait.Waiter) {
	var r *run[T]
	defer func() {
		if r != nil {
			*picked = l.designate(r)
		}
		if p := recover(); p != nil {
			r.repanic.Set(func() { panic(p) })
			(*picked).Flag()
		}
		annotate.Publish(&l.scans)
		l.Unlock()
	}()
	for r = l.nextToAsk(); r != nil && !r.ready.Get()(value); r = l.nextToAsk() {
		l.cursor.Set(r.next.Get())
		l.refusals.Set(l.refusals.Get() + 1)
	}
}

// nextToAsk moves the cursor on to a run with a sleeper, in this pass or in one that is owed.
func (l *line[T]) nextToAsk() *run[T] {
	for {
		if l.restart.Get() || l.again.Get() && (l.cursor.Get() == nil || l.refusals.Get() <= hardlyBegun) {
			l.refusals.Set(0)
			l.restart.Set(false)
			l.again.Set(false)
			l.cursor.Set(l.runs.first.Get())
			l.passEnd.Set(l.arrivals.Get())
		}
		switch r := l.cursor.Get(); {
		case r == nil:
			return nil
		case r.sleepers.Len() == 0:
			l.cursor.Set(r.next.Get())
		case r.sleepers.Front().Position.Get() >= l.passEnd.Get(): // G2
			l.cursor.Set(nil)
		default:
			return r
		}
	}
}

// passOn is for a designated member of from that leaves without the lock (G1). It returns
// the latest panic of from's condition, or nil.
func (l *line[T]) passOn(from *run[T]) (repanic func()) {
	l.Lock()
	repanic = from.repanic.Get()
	l.resign(from)
	var next *wait.Waiter
	for r := l.runs.first.Get(); r != nil && next == nil; r = r.next.Get() {
		if r.sleepers.Len() > 0 {
			next = l.designate(r)
		}
	}
	l.Unlock()
	if next != nil {
		next.Wake()
	}
	annotate.Receive(&l.scans)
	return repanic
}

// sleep reports whether w, a member of r, has been designated. If not, ctx is done and it
// has left.
func (l *line[T]) sleep(ctx context.Context, w *wait.Waiter, r *run[T]) (designated bool) {
	mode := wait.Mode{Durable: true}
	if ctx.Done() != nil {
		mode.Limit = prim.Until(ctx)
	}
	switch w.Sleep(mode, l, func(*wait.List) (none wait.Batch) { l.leave(r); return none }) {
	case wait.GaveUp:
		annotate.Receive(&l.scans)
		return false
	case wait.Flagged: // its condition has panicked
		l.passOn(r)()
	}
	return true
}
