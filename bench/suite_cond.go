package main

import (
	"slices"
	"sync"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// How a caller wakes its listeners: with Signal, or with Broadcast.
var (
	pingPong  = shape{name: "pingpong"}
	broadcast = shape{name: "broadcast"}
)

func condSuite() suite {
	ours := condContender("schedsync", func() *rollCall {
		mu := new(schedsync.Mutex)
		return &rollCall{mu: mu, called: schedsync.NewCond(mu), complete: schedsync.NewCond(mu)}
	})
	return suite{
		name:  "cond",
		about: "one goroutine wakes the others and waits for all to answer; each Cond is on its own package's Mutex",
		cells: slices.Concat(
			grid([]shape{pingPong}, []int{2}, matched, oversubscribed),
			grid([]shape{broadcast}, []int{8, 64, 512}, matched, oversubscribed),
		),
		contenders: []contender{ours},
		peers: []contender{condContender("sync", func() *rollCall {
			mu := new(sync.Mutex)
			return &rollCall{mu: mu, called: sync.NewCond(mu), complete: sync.NewCond(mu)}
		})},
		targets: []target{{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(0.95)}},
	}
}

func condContender(name string, newRollCall func() *rollCall) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		r := newRollCall()
		r.size, r.wake = c.goroutines-1, r.called.Broadcast
		if c.shape == pingPong {
			r.wake = r.called.Signal
		}
		for range r.size {
			r.listeners.Go(r.listen)
		}
		return roundTrips(false, r.call, r.stop)
	}}
}

// condition is what both kinds of Cond offer.
type condition interface {
	Wait()
	Signal()
	Broadcast()
}

// A rollCall is a caller and the listeners that answer each of its calls.
type rollCall struct {
	size      int    // of the group of listeners
	wake      func() // wakes them all
	listeners sync.WaitGroup

	mu               sync.Locker // guards the rest
	called, complete condition
	calls, answered  uint64
	missing          int // listeners yet to answer the latest call
	over             bool
}

func (r *rollCall) call() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.calls++
	r.missing = r.size
	r.wake()
	for r.missing > 0 {
		r.complete.Wait()
	}
}

func (r *rollCall) listen() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for heard := uint64(0); !r.over; r.called.Wait() {
		if heard == r.calls {
			continue
		}
		heard = r.calls
		if r.missing--; r.missing == 0 {
			r.answered++
			r.complete.Signal()
		}
	}
}

func (r *rollCall) stop() uint64 {
	r.mu.Lock()
	r.over = true
	r.mu.Unlock()
	r.wake()
	r.listeners.Wait()
	return r.answered
}
