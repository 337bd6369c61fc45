package main

import (
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// visits is how an occasional caller takes the lock.
type visits struct {
	write bool
	calls int // after each sleep
}

const (
	visitSleep = 200 * time.Microsecond
	visitWork  = 20 * time.Microsecond // after each call
)

// Busy goroutines that come straight back to the lock.
var (
	hammerBriefly  = shape{name: "20ns", spec: scenario.Spec{Kind: scenario.Mutex, Inside: 20}}
	hammerSteadily = shape{name: "150ns", spec: scenario.Spec{Kind: scenario.Mutex, Inside: 150, Outside: 50}}
	hammerLonger   = shape{name: "500ns", spec: scenario.Spec{Kind: scenario.Mutex, Inside: 500, Outside: 50}}
)

func occasionalSuite() suite {
	locker := func(role string, calls int) []shape {
		shapes := []shape{hammerBriefly, hammerSteadily, hammerLonger}
		for i := range shapes {
			shapes[i].name, shapes[i].visits = role+"-"+shapes[i].name, visits{true, calls}
		}
		return shapes
	}
	// The busy goroutines write once in so many operations. If they only read they
	// would never block, and could keep a preempted caller from running at all.
	beside := func(role string, write bool, every int) shape {
		s := mixed(shape{name: role, visits: visits{write, 1}}, every)
		s.spec = scenario.Spec{Kind: scenario.RWMutex, WriteEvery: every, Inside: 100, Outside: 20}
		return s
	}
	ours := scenarioContender(scenario.Schedsync, buildOccasional)
	s := suite{
		name: "occasional",
		about: "Lock, work, Unlock by g busy goroutines. The waits are those of one more, which sleeps between calls; " +
			"a scraper sleeps only after 100",
		contenders: []contender{ours},
		peers:      []contender{scenarioContender(scenario.Sync, buildOccasional)},
		window:     waitWindow / 2,
		timing:     sameRuns,
		waits:      []percentile{p50, p90},
	}
	for _, role := range []struct {
		name   string
		shapes []shape
	}{
		{"locker", slices.Concat(locker("locker", 1), locker("scraper", 100))},
		{"reader", []shape{beside("reader", false, 1), beside("reader", false, 10)}},
		{"writer", []shape{beside("writer", true, 10000), beside("writer", true, 10)}},
	} {
		few, hundreds := grid(role.shapes, []int{3, 8, 24}, matched), grid(role.shapes, []int{400}, matched)
		s.cells = slices.Concat(s.cells, few, hundreds)
		for _, p := range s.waits {
			about := role.name + ", " + p.name + " wait"
			s.targets = append(s.targets,
				target{about + "; within 20 µs counts as 1×", ours, few, p.ratiosBeyond(20 * time.Microsecond), harness.EachAtMost(2)},
				target{about + " beside hundreds; within 50 µs too", ours, hundreds, p.ratiosBeyond(50 * time.Microsecond), harness.EachAtMost(3)})
		}
	}
	return s
}

func buildOccasional(c cell, side scenario.Side) (w measure.Workload) {
	var guest scenario.Guest
	v, steps := c.shape.visits, measure.StepsFor(visitWork)
	w, guest = c.spec().BuildWithGuest(side, func(p measure.Phase, waits *measure.WaitLog) {
		for n := 0; p.Lasts(); n++ {
			if n%v.calls == 0 {
				time.Sleep(visitSleep)
			}
			if wait := guest.Visit(v.write); waits != nil {
				waits.Note(wait)
			}
			measure.Keep(measure.Compute(uint64(n), steps))
		}
	})
	return w
}
