package rcu

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/observe"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Domain is a set of read sections and of the writers that wait for them.
// Domains are independent. The zero value is ready to use. A Domain must not be
// copied after first use.
//
// For each read section and each Synchronize, either the section's Unlock
// synchronizes before the return of Synchronize, or the call of Synchronize
// synchronizes before the return of the section's ReadLock. Readers do not
// order each other.
//
// In a testing/synctest bubble, waits let fake time advance, and Defer never
// waits. Use a Domain on one side of a bubble's edge at a time, with a Flush in
// between: ending such a wait from outside is a fatal error.
type Domain struct {
	// Readers join the current epoch. Synchronize retires it, and waits until
	// it and all older ones are empty.
	//
	// D1: a reader counts itself and then checks that its epoch is current, and
	// a writer retires the epoch and then scans it. So by C1 in percpu, a writer
	// sees every reader that stays; and one that leaves unseen sees the
	// retirement, and unparks the writer, unless D2 has done so.
	current prim.Pointer[epoch]
	_       prim.Pad

	left     wait.Parker // a reader has left a retired epoch
	grace    grace
	deferred deferred

	begun, ended byte // addresses for the race detector's edges
}

// An epoch counts the readers that began between two retirements. Epochs are
// recycled, which is safe as a reader that finds one current again has counted
// itself in time for the next retirement.
type epoch struct {
	readers percpu.Counts
	number  uint64 // of its retirement; guarded by grace.lock
	_       prim.Pad
}

// A Guard stands for one read section.
type Guard struct {
	domain *Domain
	epoch  *epoch
}

// ReadLock begins a read section, and never waits. Sections may nest and may
// block, but writers wait for them.
func (d *Domain) ReadLock() Guard {
	for {
		e := d.current.Load()
		if e == nil {
			d.start()
			continue
		}
		slot := e.readers.Slot(prim.Pin()).Count(percpu.Enter)
		prim.Unpin()
		e.readers.Finish(slot, percpu.Enter)
		if d.current.Load() == e {
			observe.Receive(&d.begun)
			return Guard{d, e}
		}
		d.leave(e)
	}
}

func (d *Domain) start() {
	e := new(epoch)
	observe.Publish(e)
	d.current.CompareAndSwap(nil, e)
}

// Unlock ends the read section, and never waits. Any goroutine may call it, but
// only once: a surplus call ends somebody else's section, or else makes a later
// grace period panic.
func (g Guard) Unlock() {
	if g.epoch == nil {
		panic("rcu: Unlock of a Guard that did not come from ReadLock")
	}
	observe.Publish(&g.domain.ended)
	slot := g.epoch.readers.Slot(prim.Pin()).Count(percpu.Leave)
	prim.Unpin()
	g.epoch.readers.Finish(slot, percpu.Leave)
	if g.domain.current.Load() != g.epoch {
		g.domain.left.Unpark()
	}
}

// leave backs out of an epoch that was retired under the caller.
func (d *Domain) leave(e *epoch) {
	e.readers.Add(percpu.Leave)
	d.left.Unpark()
}

// Synchronize sleeps until all read sections of d that began before the call
// have ended. It does not wait for later ones, and concurrent callers share the
// work. Calling it inside a read section of d is a deadlock.
func (d *Domain) Synchronize() { d.synchronize(nil) }

// SynchronizeContext is like Synchronize, but returns ctx's error once ctx is
// done. Earlier readers may then still be inside.
func (d *Domain) SynchronizeContext(ctx context.Context) error {
	if ctx.Err() == nil && d.synchronize(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}
