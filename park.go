package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/parkmutex"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Parker lets one goroutine sleep until another wakes it, like park and
// unpark in Solaris. Unpark leaves a permit, and Park waits for one and consumes
// it, so an Unpark that comes first is not lost. A Parker holds at most one
// permit, and the zero value has none. It must not be copied after first use.
//
// A call to Unpark synchronizes before the return of the Park that consumes
// the permit. Once that Park has returned, its caller may zero and reuse the
// Parker, even if the Unpark has not returned. Do not unmap its memory right away.
//
// In a testing/synctest bubble, the clock advances while a goroutine is parked.
// Waking it from outside the bubble is a fatal error.
type Parker struct {
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	occupied prim.Uint32
	parker   wait.Parker
}

// Park waits for the permit and consumes it. It never returns spuriously.
// It panics if another goroutine is parked on p.
func (p *Parker) Park() { p.park(nil) }

// ParkContext is like Park, but returns ctx's error once ctx is done, having
// consumed no permit. If ctx is done already, it leaves the permit alone.
func (p *Parker) ParkContext(ctx context.Context) error {
	if ctx.Err() == nil && p.park(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// Unpark makes the permit available, waking the parked goroutine if there is
// one. Any goroutine may call it, and it never blocks.
func (p *Parker) Unpark() {
	annotate.Publish(p)
	p.parker.Unpark()
}

func (p *Parker) park(limit *prim.Limit) bool {
	if p.occupied.Swap(1) != 0 {
		panic("schedsync: two goroutines parked on one Parker")
	}
	unparked := p.parker.Park(wait.Mode{Limit: limit, Durable: true, Parking: p.Parking})
	p.occupied.Store(0)
	if unparked {
		annotate.Receive(p)
	}
	return unparked
}

// A ParkMutex is a lock that admits waiters first come, first served: Unlock hands
// it straight to the one that has waited longest. It is the lock that Solaris
// builds from park and unpark. The zero value is unlocked. A ParkMutex must not be
// copied after first use. Any goroutine may unlock it, and it has the memory model
// of [Mutex].
//
// Once another goroutine can have taken a lock, that goroutine may unlock it,
// zero it and use it anew, even if the earlier Unlock has not returned. That
// call may still read the lock, so do not unmap its memory right away.
//
// Unlike a Mutex, it lets the clock of a testing/synctest bubble advance while
// Lock waits. Handing it to such a waiter from outside the bubble is a fatal
// error.
type ParkMutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	core parkmutex.Mutex
}

// Lock locks m, waiting for as long as it takes.
func (m *ParkMutex) Lock() { m.lockUntil(nil) }

// TryLock locks m if it is free, and reports whether it did.
func (m *ParkMutex) TryLock() bool { return m.observed.Tried(annotate.Exclusive, m.core.TryLock()) }

// LockContext locks m and returns nil, or returns ctx's error once ctx is done.
// If ctx is done already, it does not lock m.
func (m *ParkMutex) LockContext(ctx context.Context) error {
	if ctx.Err() == nil && m.lockUntil(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}

// Unlock unlocks m. It panics if m is not locked.
func (m *ParkMutex) Unlock() {
	m.observed.Releasing(annotate.Exclusive)
	m.core.Unlock()
}

func (m *ParkMutex) lockUntil(limit *prim.Limit) bool {
	m.observed.RequestingUntil(annotate.Exclusive, limit)
	return m.observed.Tried(annotate.Exclusive, m.core.LockUntil(limit, m.Parking))
}
