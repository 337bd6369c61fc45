package main

import (
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A percentile is a point in the distribution of a run's waits.
type percentile struct {
	name string
	of   func(*measure.Sample) float64 // in nanoseconds
}

var (
	p50     = percentile{"p50", measure.Wait(0.5)}
	p90     = percentile{"p90", measure.Wait(0.9)}
	p98     = percentile{"p98", measure.Wait(0.98)}
	p99     = percentile{"p99", measure.Wait(0.99)}
	p999    = percentile{"p99.9", measure.Wait(0.999)}
	longest = percentile{"max", measure.Wait(1)}
)

// ratios returns each round's wait over the peer's.
func (p percentile) ratios(r *row) harness.Series { return r.timedRuns.Ratios(r.side, r.peer, p.of) }

// ratiosBeyond is ratios, but a wait at most slack longer than the peer's counts as equal.
func (p percentile) ratiosBeyond(slack time.Duration) func(*row) harness.Series {
	return func(r *row) harness.Series {
		return r.against(r.timedRuns, func(ours, peer *measure.Sample) float64 {
			if longer := p.of(ours) - p.of(peer); 0 <= longer && longer <= float64(slack) {
				return 1
			}
			return p.of(ours) / p.of(peer)
		})
	}
}

// ratiosLess is ratios, after taking allowance off the contender's wait.
func (p percentile) ratiosLess(allowance time.Duration) func(*row) harness.Series {
	return func(r *row) harness.Series {
		return r.against(r.timedRuns, func(ours, peer *measure.Sample) float64 {
			return max(p.of(ours)-float64(allowance), 0) / p.of(peer)
		})
	}
}
