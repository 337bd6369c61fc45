package wait

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Waiter is one goroutine's place in a List, for one sleep.
//
//	list  meaning                      next
//	set   it waits                     nil, by a waker (Pick) or by itself (Sleep)
//	nil   picked, and owed one Wake    -
//
// W1: list changes only under the guard of that list. So of a waker and a sleeper that
// gives up, exactly one takes the waiter out, and no wake-up is lost or left over.
type Waiter struct {
	parker     Parker
	alarm      prim.Alarm
	list       prim.Cell[*List]
	prev, next prim.Cell[*Waiter]
	flagged    prim.Cell[bool]

	// These are for the list's owner, under its guard.
	Position, Weight prim.Cell[int64]

	_ [8]byte // to 192 bytes on 64-bit targets, so that waiters share no cache line
}

var waiters prim.Pool[Waiter]

// An Outcome says how a sleep has ended.
type Outcome uint8

// The outcomes.
const (
	GaveUp  Outcome = iota
	Woken           // by Wake
	Flagged         // by Flag and Wake
)

// Sleep waits for Wake, or for the limit of mode. The caller must have unlocked guard,
// the lock of w's list, and must not use w again.
//
// If the limit expires before w is picked, Sleep takes w out and gives up. It then calls
// left, unless that is nil, while it still has guard, and wakes the result afterwards.
// A sleeper that has been picked never gives up, so it takes no wake-up with it.
func (w *Waiter) Sleep(mode Mode, guard sync.Locker, left func(from *List) Batch) Outcome {
	outcome := Woken
	if !w.park(mode) && w.withdraw(guard, left) {
		outcome = GaveUp
	} else if w.flagged.Get() {
		w.flagged.Set(false)
		outcome = Flagged
	}
	waiters.Put(w)
	return outcome
}

func (w *Waiter) park(mode Mode) bool {
	if mode.Limit == nil || mode.Durable || mode.Parking == preempt.Thread || !prim.Alarms || prim.InBubble() {
		return w.parker.Park(mode)
	}
	return w.parker.parkProfiled(mode, &w.alarm)
}

// withdraw takes w out of its list. If a waker was first, it consumes that wake-up and fails.
func (w *Waiter) withdraw(guard sync.Locker, left func(from *List) Batch) bool {
	guard.Lock()
	from := w.list.Get()
	if from == nil {
		guard.Unlock()
		w.parker.Park(Mode{})
		return false
	}
	from.Pick(w)
	var followers Batch
	if left != nil {
		followers = left(from)
	}
	guard.Unlock()
	followers.Wake()
	return true
}

// Flag tells w, which the caller picks under the same guard, something that its owner defines.
func (w *Waiter) Flag() { w.flagged.Set(true) }

// Wake ends the Sleep of w, which the caller has picked. The result is that of Parker.Unpark.
func (w *Waiter) Wake() (readied bool) { return w.parker.Unpark() }

// A Batch holds waiters that were picked under a guard, to be woken after it.
type Batch struct{ first, last *Waiter }

// Add appends w, which the caller has picked.
func (b *Batch) Add(w *Waiter) {
	if b.last == nil {
		b.first = w
	} else {
		b.last.next.Set(w)
	}
	b.last = w
}

// Wake wakes the batch in order.
func (b Batch) Wake() {
	for w := b.first; w != nil; {
		next := w.Next() // w may be recycled once woken
		w.next.Set(nil)  // or a pooled waiter would hide a leaked one from the leak profile
		w.Wake()
		w = next
	}
}
