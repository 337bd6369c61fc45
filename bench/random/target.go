package main

import (
	"fmt"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A workload is a suspect below the first ratio, and a loss if it stays below the second.
const (
	suspectBelow = 0.95
	lossBelow    = 0.9
)

// targets returns the targets for the worst of trials and for their mean. All trials have one peer.
func targets(o options, trials []*trial) (worst, mean harness.Target) {
	peer := trials[0].peer.Name
	wantMean, wantWorst := 1.05, lossBelow
	switch {
	case peer == scenario.Semaphore.Name:
		wantMean = 1.3
	case measure.Purego():
		wantMean, wantWorst = 0.97, 0.85
	}
	worst = harness.Target{About: "any workload against " + peer, Goal: harness.EachAtLeast(wantWorst).Doubting(suspectBelow)}
	mean = harness.Target{About: "geometric mean against " + peer, Goal: harness.MeanAtLeast(wantMean)}
	for _, t := range trials {
		worst.Cases = append(worst.Cases, t.Case(fmt.Sprintf("#%d", t.number), speedUps))
	}
	if o.only == nil && o.match == nil { // chosen workloads say nothing about the mean
		mean.Cases = worst.Cases
	}
	return worst, mean
}
