package main

import (
	"sync"
	"sync/atomic"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A tryLocker is what both kinds of Mutex offer.
type tryLocker interface {
	sync.Locker
	TryLock() bool
}

func trySuite() suite {
	var shapes []shape
	for _, s := range []shape{tiny, short, medium, long} {
		holder, trier := s, s
		holder.name, trier.name, trier.countTries = "holder-"+s.name, "trier-"+s.name, true
		shapes = append(shapes, holder, trier)
	}
	ours := tryContender("schedsync", func() tryLocker { return &new(slot[schedsync.Mutex]).mu })
	return suite{
		name:       "try",
		about:      "Lock, work, Unlock, work by a holder; or a TryLock by a goroutine that does nothing else, and unlocks at once",
		cells:      grid(shapes, []int{2}, matched),
		contenders: []contender{ours},
		peers:      []contender{tryContender("sync", func() tryLocker { return &new(slot[sync.Mutex]).mu })},
		targets:    []target{{"the holder, and the one that tries", ours, everyCell, (*row).speedUps, harness.EachAtLeast(0.9)}},
	}
}

func tryContender(name string, newLock func() tryLocker) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		mu, work := newLock(), pace{measure.StepsFor(c.shape.inside), measure.StepsFor(c.shape.outside)}
		var sink atomic.Uint64
		loop := func(p measure.Phase) (ops uint64) {
			var x uint64
			tries := p.Worker() == 1
			for ; p.Lasts(); ops++ {
				if !tries {
					mu.Lock()
					x = measure.Compute(x, work.inside)
					mu.Unlock()
					x = measure.Compute(x, work.outside)
				} else if mu.TryLock() {
					mu.Unlock()
				}
			}
			sink.Add(x)
			if tries != c.shape.countTries {
				return 0
			}
			return ops
		}
		return untimed(measure.Workload{Workers: c.goroutines, Loop: loop, Finish: func(uint64) error { return nil }})
	}}
}

// untimed completes a workload whose operations have no wait of their own: a timed run
// notes the length of each phase.
func untimed(w measure.Workload) measure.Workload {
	w.TimedLoop = func(p measure.Phase, waits *measure.WaitLog) uint64 {
		start := measure.Now()
		ops := w.Loop(p)
		waits.Note(measure.Now() - start)
		return ops
	}
	return w
}
