package clh

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A TimeoutMutex is a lock whose waiters can give up, on a context or a timeout.
// It admits those who stay first come, first served. Joining and leaving its
// queue never have to be retried. A waiter that gives up usually leaves one small
// object to the garbage collector. If the lock is free once it has left the queue,
// it takes it after all. The zero value is unlocked.
//
// In a testing/synctest bubble, waits with a context or a timeout let the clock
// advance. Ending one from outside the bubble is a fatal error.
type TimeoutMutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	tail prim.Pointer[timedNode] // nil before first use
	head prim.Cell[*timedNode]   // the holder's node
	held qlock.Held
}

// A timedNode's owner and its successor meet by swapping its next. Whichever
// comes second sees the other.
//
//	next       meaning
//	nil        the owner holds or waits, and nobody has linked
//	a node     that one has linked; the owner must tell it how it ends
//	available  the owner has released the lock
//	leaving    the owner gave up; link to prev instead
//
// A node that gave up stays reachable by its neighbours, and is left to the
// garbage collector. Every waiter passes all such nodes before it gives up in
// turn, so prev is a node that was live, and chains stay as short as the queue.
type timedNode struct {
	next   prim.Pointer[timedNode]
	prev   prim.Cell[*timedNode] // written before leaving
	status prim.Cell[*timedNode] // the predecessor's mark, written before told
	told   wait.Parker
	owner  qlock.SleepFlag
	_      [40]byte // to 192 bytes on 64-bit targets, so that nodes share no cache line
}

var (
	available, leaving = new(timedNode), new(timedNode)

	timedNodes prim.Pool[timedNode]
)

// Lock locks m, waiting for as long as it takes.
func (m *TimeoutMutex) Lock() { m.lockUntil(nil) }

// TryLock locks m if it is free, and reports whether it did.
func (m *TimeoutMutex) TryLock() bool {
	return m.observed.Tried(annotate.Exclusive, m.try())
}

// try fails only on a look from outside the queue. A node that is about to leave makes
// the last holder's next try fail, so whoever leaves must look again.
func (m *TimeoutMutex) try() bool {
	for !m.looksTaken() {
		if m.acquire(false, nil) {
			return true
		}
	}
	return false
}

// looksTaken spares a TryLock that must fail from leaving a node as garbage.
// A wrong false costs that node; a true for an idle lock would be a bug. It looks
// past one abandoned node only, as joining the queue shortens a longer chain.
func (m *TimeoutMutex) looksTaken() bool {
	last := m.tail.Load()
	if last == nil {
		return false
	}
	mark := last.next.Load()
	if mark == leaving {
		mark = last.prev.Get().next.Load()
	}
	return mark != available && mark != leaving
}

// TryLockFor waits for up to d to lock m, and reports whether it did.
// If d is not positive, it is TryLock.
func (m *TimeoutMutex) TryLockFor(d time.Duration) bool {
	if d <= 0 {
		return m.TryLock()
	}
	return m.lockUntil(prim.After(d))
}

// LockContext locks m and returns nil, or returns ctx's error once ctx is done.
// If ctx is done already, it does not lock m.
func (m *TimeoutMutex) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && m.lockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// Unlock unlocks m. It panics if m is not locked.
func (m *TimeoutMutex) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	m.held.Clear("clh.TimeoutMutex")
	head := m.head.Get()
	qlock.YieldIf(head.end(available))
}

func (m *TimeoutMutex) lockUntil(limit *prim.Limit) bool {
	m.observed.RequestingUntil(annotate.Exclusive, limit)
	return m.observed.Tried(annotate.Exclusive, m.acquire(true, limit) || m.try())
}

// acquire queues, and if patient, waits until the limit.
func (m *TimeoutMutex) acquire(patient bool, limit *prim.Limit) bool {
	n := timedNodes.Get()
	for ahead := m.tail.Swap(n); ahead != nil; {
		mark := ahead.next.Swap(n)
		if mark != available && mark != leaving { // nil, or a node that n has passed
			if !patient || !m.await(n, ahead, limit) {
				n.prev.Set(ahead)
				n.end(leaving)
				return false
			}
			mark = n.status.Get()
		}
		if mark == available {
			ahead.next.Store(nil)
			timedNodes.Put(ahead)
			break
		}
		ahead = ahead.prev.Get()
	}
	m.head.Set(n)
	m.held.Set()
	return true
}

// await waits until ahead tells n how it ended. If it fails just as ahead does
// that, nothing is lost: the mark is also in ahead's next, for n's successor.
func (m *TimeoutMutex) await(n, ahead *timedNode, limit *prim.Limit) bool {
	return n.owner.Await(&n.told, wait.Mode{Spin: ahead.owner.SpinBehind(), Limit: limit, Parking: m.Parking})
}

// end marks n as available or leaving, and tells its successor if one has
// linked. The result is that of wait.Parker.Unpark.
func (n *timedNode) end(mark *timedNode) (readied bool) {
	successor := n.next.Swap(mark)
	if successor == nil {
		return false
	}
	successor.status.Set(mark)
	return successor.told.Unpark()
}
