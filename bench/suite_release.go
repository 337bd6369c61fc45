package main

import (
	"context"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A gate holds goroutines until its level is high enough for them.
type gate interface {
	await(level int, arrived func()) // calls arrived, under the lock, before it first sleeps
	raise()
}

type whenGate struct{ schedsync.Guarded[int] }

func (g *whenGate) await(level int, arrived func()) {
	arrive := sync.OnceFunc(arrived)
	_ = g.When(context.Background(), func(n *int) bool { arrive(); return *n >= level }, func(*int) {})
}

func (g *whenGate) raise() { g.Do(func(n *int) { *n++ }) }

type condGate struct {
	*sync.Cond
	level int
}

func (g *condGate) await(level int, arrived func()) {
	g.L.Lock()
	defer g.L.Unlock()
	for arrived(); g.level < level; {
		g.Wait()
	}
}

func (g *condGate) raise() {
	g.L.Lock()
	g.level++
	g.L.Unlock()
	g.Broadcast()
}

func releaseSuite() suite {
	ours := releaseContender("When", func() gate { return new(whenGate) })
	return suite{
		name:       "release",
		about:      "one write that releases every second one of g waiters, each with a condition of its own",
		cells:      grid([]shape{{name: "half"}}, []int{100, 100_000}, matched),
		contenders: []contender{ours},
		peers:      []contender{releaseContender("Broadcast", func() gate { return &condGate{Cond: sync.NewCond(new(sync.Mutex))} })},
		targets:    []target{{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(1.0 / 3)}},
	}
}

func releaseContender(name string, newGate func() gate) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		var took time.Duration
		loop := func(p measure.Phase) (ops uint64) {
			for ; p.Measured() && (p.Lasts() || ops == 0); ops++ {
				took += releaseHalf(newGate(), c.goroutines)
			}
			for p.Lasts() {
				time.Sleep(time.Millisecond)
			}
			return ops
		}
		return untimed(measure.Workload{
			Workers: 1, Loop: loop, Finish: func(uint64) error { return nil },
			Amend: func(s *measure.Sample) { s.Elapsed, s.CPU = took, 0 },
		})
	}}
}

// releaseHalf returns the time from the write until the last that it releases has run.
func releaseHalf(g gate, waiters int) time.Duration {
	var arrived sync.WaitGroup
	var halves [2]sync.WaitGroup
	arrived.Add(waiters)
	for i := range waiters {
		halves[i%2].Go(func() { g.await(1+i%2, arrived.Done) })
	}
	arrived.Wait()
	start := measure.Now()
	g.raise()
	halves[0].Wait()
	took := measure.Now() - start
	g.raise()
	halves[1].Wait()
	return took
}
