package rcu

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Domain tracks read sections, so that writers can wait for them to end. A
// writer waits only for the readers of its own Domain. The zero value is ready
// to use. A Domain must not be copied after first use.
//
// For each read section and each call of Synchronize, either the section's
// Unlock synchronizes before the return of Synchronize, or the call of
// Synchronize synchronizes before the return of the section's ReadLock. So a
// reader that Synchronize does not wait for sees all that the writer did before
// the call. Read sections do not synchronize with each other.
//
// In a [testing/synctest] bubble, the fake clock can advance while a goroutine
// waits in Synchronize or Flush, and Defer never waits. Do not use a Domain
// inside and outside a bubble at the same time, and call Flush before moving it
// from one to the other: it is a fatal error for a goroutine outside the bubble
// to end a wait inside it.
type Domain struct {
	observed annotate.Domain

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

// A Guard represents one read section. Call its Unlock method to end the
// section.
type Guard struct {
	domain *Domain
	epoch  *epoch
}

// ReadLock begins a read section, which lasts until the Guard is unlocked. It
// never waits. Sections may nest, and a goroutine may block inside one, but
// that delays Synchronize and deferred callbacks for as long.
func (d *Domain) ReadLock() Guard {
	for {
		e := d.current.Load()
		if e == nil {
			d.start()
			continue
		}
		slot := e.readers.Slot(prim.Pin())
		done := slot != nil && slot.Count(percpu.Enter)
		prim.Unpin()
		if !done {
			e.readers.Finish(slot, percpu.Enter)
		}
		if d.current.Load() == e {
			annotate.Receive(&d.begun)
			if annotate.Watched {
				d.observed.BeginRead()
			}
			return Guard{d, e}
		}
		d.leave(e)
	}
}

func (d *Domain) start() {
	e := new(epoch)
	annotate.Publish(e)
	d.current.CompareAndSwap(nil, e)
}

// Unlock ends the read section. It never waits, and any goroutine may call it.
//
// Call it exactly once for each section. A second call either ends another
// reader's section too early, or makes a later grace period panic. Unlock
// panics if g is the zero Guard.
func (g Guard) Unlock() {
	if g.epoch == nil {
		panic("rcu: Unlock of a Guard that did not come from ReadLock")
	}
	if annotate.Watched {
		g.domain.observed.EndRead()
	}
	annotate.Publish(&g.domain.ended)
	slot := g.epoch.readers.Slot(prim.Pin())
	done := slot != nil && slot.Count(percpu.Leave)
	prim.Unpin()
	if !done {
		g.epoch.readers.Finish(slot, percpu.Leave)
	}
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

// SynchronizeContext is like Synchronize, but stops waiting and returns ctx's
// error once ctx is done. After an error, earlier readers may still be using
// the old data, so it is not safe to dispose of it.
func (d *Domain) SynchronizeContext(ctx context.Context) error {
	if ctx.Err() == nil && d.synchronize(prim.Until(ctx)) {
		return nil
	}
	return ctx.Err()
}
