package main

import (
	"sync/atomic"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/preempt"
)

// Whether both goroutines of a ping-pong call [runtime.LockOSThread].
var (
	bound   = shape{name: "bound"}
	unbound = shape{name: "unbound"}
)

func parkerSuite() suite {
	pairs := func(shapes ...shape) []cell { return grid(shapes, []int{2}, matched) }
	thread := parkerPingPong("thread", preempt.Thread)
	return suite{
		name:       "parker",
		about:      "a round trip between two Parkers; bound goroutines call LockOSThread",
		cells:      pairs(bound, unbound),
		contenders: []contender{thread},
		peers:      []contender{parkerPingPong("goroutine", preempt.Goroutine)},
		targets: []target{
			{"Thread parking of bound goroutines", thread, pairs(bound), (*row).speedUps, harness.EachAtLeast(2)},
		},
	}
}

func parkerPingPong(name string, parking preempt.Parking) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		ping, pong := &schedsync.Parker{Parking: parking}, &schedsync.Parker{Parking: parking}
		b := binding(c.shape == bound)
		var over atomic.Bool
		answered := make(chan uint64)
		go b.during(func() {
			var n uint64
			for pong.Park(); !over.Load(); pong.Park() {
				n++
				ping.Unpark()
			}
			answered <- n
		})
		trip := func() {
			pong.Unpark()
			ping.Park()
		}
		stop := func() uint64 {
			over.Store(true)
			pong.Unpark()
			return <-answered
		}
		return roundTrips(b, trip, stop)
	}}
}
