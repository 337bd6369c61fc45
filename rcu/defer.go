package rcu

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/wait"
)

const (
	// maxBacklog is the number of callbacks at which Defer starts to wait.
	maxBacklog = 4096
	// If no callback ends for stallTime, one may be waiting for the caller of
	// Defer, or be that caller. The backlog may then grow by stallAllowance.
	stallTime      = 10 * time.Millisecond
	stallAllowance = 1024
)

// deferred holds a Domain's callbacks. A worker goroutine exists only while
// there are some.
type deferred struct {
	finished prim.Uint64 // callbacks that have run

	lock      writerLock
	pending   []func()
	queued    uint64 // callbacks ever
	flushed   uint64 // finished, as of the last batch or mark
	allowance uint64
	working   bool
	heldUp    bool      // the worker waits for readers
	watchers  wait.List // of flushed and heldUp
}

// Defer arranges for f to be called, on another goroutine, once all read
// sections of d that began before the call have ended. Callbacks run one at a
// time, in the order in which they were deferred, and one grace period serves
// many of them. The call of Defer synchronizes before f runs.
//
// Defer usually returns at once. When a large backlog of callbacks has built
// up, it waits for them to run, so that the caller does not outrun them. It
// never waits for readers, and only briefly for a callback that is stuck. It is
// therefore safe to call inside a read section, inside a callback, or while
// holding a lock that callbacks take. The price is that the backlog has no hard
// limit: it grows freely while a reader delays the grace period, and at a
// limited rate while a callback is stuck.
//
// Defer panics if f is nil. A panic in f ends the program.
func (d *Domain) Defer(f func()) {
	if f == nil {
		panic("rcu: Defer of nil function")
	}
	q := &d.deferred
	q.lock.Lock()
	d.enqueue(f)
	q.paceAndUnlock()
}

// enqueue adds a callback. The caller holds deferred.lock.
func (d *Domain) enqueue(f func()) {
	q := &d.deferred
	q.pending = append(q.pending, f)
	q.queued++
	if !q.working {
		q.working = true
		prim.Go(d.work)
	}
}

// paceAndUnlock keeps the caller from running far ahead of the worker.
func (q *deferred) paceAndUnlock() {
	giveWay := q.heldUp && q.queued%stallAllowance == 0
	q.throttle()
	q.lock.Unlock()
	if giveWay {
		prim.Yield() // the readers, or the worker, may need this processor
	}
}

// throttle waits while the backlog is too long and the worker is making headway.
func (q *deferred) throttle() {
	for !q.heldUp {
		before := q.finished.Load()
		// A bubble's clock stands still while a callback waits for a mutex, so
		// stallTime might never pass there.
		if q.queued-before <= maxBacklog+q.allowance || rt.InBubble() {
			return
		}
		if !q.lock.sleep(&q.watchers, prim.After(stallTime)) && q.finished.Load() == before {
			q.allowance = max(q.queued-before, maxBacklog) - maxBacklog + stallAllowance
		}
	}
}

// Flush waits until all callbacks that were deferred before the call have run.
// They synchronize before its return. Unless more were deferred meanwhile, d
// leaves no goroutine running afterwards.
//
// Calling Flush inside a read section of d, or from one of its callbacks, is a
// deadlock.
func (d *Domain) Flush() {
	q := &d.deferred
	q.lock.Lock()
	target := q.queued
	if len(q.pending) > 0 {
		d.enqueue(q.mark)
	}
	for q.flushed < target {
		q.lock.sleep(&q.watchers, nil)
	}
	q.lock.Unlock()
}

// mark is a callback that ends a Flush in mid-batch, as later callbacks may be
// waiting for its caller. If there are none, the worker does that as it retires.
func (q *deferred) mark() {
	q.lock.Lock()
	if finished := q.finished.Load(); q.queued > finished+1 {
		q.flushed = finished
		q.notify()
	}
	q.lock.Unlock()
}

// work runs batches of callbacks until there are none.
func (d *Domain) work() {
	q := &d.deferred
	var batch []func()
	for {
		batch = q.nextBatch(batch)
		if batch == nil {
			return
		}
		d.awaitBatch()
		d.run(batch)
	}
}

// awaitBatch waits for a grace period, and tells Defer while readers hold it up.
func (d *Domain) awaitBatch() {
	number := d.beginGrace()
	if !d.passed(number) {
		d.deferred.setHeldUp(true) // lock order: grace, then deferred
		defer d.deferred.setHeldUp(false)
	}
	d.endGrace(number, nil)
}

// nextBatch trades the last batch for the next, or for nil, which ends the
// worker's term.
func (q *deferred) nextBatch(last []func()) []func() {
	q.lock.Lock()
	defer q.lock.Unlock()
	q.flushed, q.allowance = q.finished.Load(), 0
	q.notify()
	batch := q.pending
	if len(batch) == 0 {
		q.pending, q.working = nil, false
		return nil
	}
	q.pending = last[:0]
	return batch
}

func (q *deferred) setHeldUp(heldUp bool) {
	q.lock.Lock()
	q.heldUp = heldUp
	if heldUp {
		q.notify()
	}
	q.lock.Unlock()
}

func (q *deferred) notify() { q.watchers.PickAll().Wake() }

// run calls a batch. If a callback ends the goroutine with runtime.Goexit,
// another carries on.
func (d *Domain) run(batch []func()) {
	defer func() {
		if r := recover(); r != nil {
			panic(r) // with nobody to carry on, lest Flush return and the program exit first
		}
		if len(batch) > 0 {
			d.deferred.finished.Add(1)
			prim.Go(func() {
				d.run(batch[1:])
				d.work()
			})
		}
	}()
	for ; len(batch) > 0; batch = batch[1:] {
		batch[0]()
		batch[0] = nil
		d.deferred.finished.Add(1)
	}
}
