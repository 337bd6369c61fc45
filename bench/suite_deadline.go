package main

import (
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

const lockDeadline = 150 * time.Microsecond

func deadlineSuite() suite {
	ours := scenarioContender(scenario.Schedsync, buildDeadline)
	shapes := []shape{hammerBriefly, hammerLonger, {name: "5µs", spec: scenario.Spec{Kind: scenario.Mutex, Inside: 5000, Outside: 50}}}
	return suite{
		name:       "deadline",
		about:      "Lock, work, Unlock by g busy goroutines. The waits are those of one more, which calls LockContext with 150 µs",
		cells:      grid(shapes, []int{3, 8, 64}, matched),
		contenders: []contender{ours},
		peers:      []contender{scenarioContender(scenario.Channel, buildDeadline)},
		targets:    []target{{"deadlines met", ours, everyCell, inTimeRatios, harness.EachAtLeast(0.95)}},
		window:     waitWindow,
		timing:     sameRuns,
		waits:      []percentile{p50, p90},
	}
}

// inTimeRatios returns each round's share of deadlines met over the peer's.
// Where neither met any, they are equal.
func inTimeRatios(r *row) harness.Series {
	return r.against(r.runs, func(ours, peer *measure.Sample) float64 {
		if ours.Met == 0 && peer.Met == 0 {
			return 1
		}
		return ours.InTime() / peer.InTime()
	})
}

func buildDeadline(c cell, side scenario.Side) (w measure.Workload) {
	var guest scenario.Guest
	var deadlines, met int
	w, guest = c.spec().BuildWithGuest(side, func(p measure.Phase, waits *measure.WaitLog) {
		for time.Sleep(visitSleep); p.Lasts(); time.Sleep(visitSleep) {
			wait, ok := guest.VisitWithin(lockDeadline)
			if waits == nil || !p.Measured() {
				continue
			}
			waits.Note(wait)
			if deadlines++; ok {
				met++
			}
		}
	})
	w.Amend = func(s *measure.Sample) { s.Deadlines, s.Met = deadlines, met }
	return w
}
