package main

import (
	"fmt"
	"runtime"
)

// A binding says whether a goroutine is locked to its thread.
type binding bool

// during calls f under the binding.
func (b binding) during(f func()) {
	if b {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	f()
}

// roundTrips returns a workload in which one worker repeats trip, an exchange
// with goroutines of the caller's. Those need not watch the phase: stop ends
// them, and returns how many trips they answered.
func roundTrips(b binding, trip func(), stop func() uint64) workload {
	repeat := func(p phase, op func()) (ops uint64) {
		b.during(func() {
			for ; p.lasts(); ops++ {
				op()
			}
		})
		return ops
	}
	return workload{
		workers: 1,
		loop:    func(p phase) uint64 { return repeat(p, trip) },
		timedLoop: func(p phase, waits *waitLog) uint64 {
			return repeat(p, func() {
				start := now()
				trip()
				waits.note(now() - start)
			})
		},
		finish: func(ops uint64) error {
			if answered := stop(); answered != ops {
				return fmt.Errorf("%d round trips got %d answers", ops, answered)
			}
			return nil
		},
	}
}
