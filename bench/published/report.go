package main

import (
	"fmt"
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func rateOf(r result) float64 { return r.rate }
func p99Of(r result) float64  { return r.p99 }

func (r *row) median(s side, figure func(result) float64) float64 {
	return measure.MedianOf(r.runs[s], figure)
}

// ratios returns each round's figure with schedsync over that with sync.
func (r *row) ratios(figure func(result) float64) []float64 {
	return measure.Ratios(r.runs[swapped], r.runs[standard], figure)
}

// figures returns the table of all sub-benchmarks.
func figures(rows []*row) string {
	t := table.Table{
		Header: []string{"benchmark", "sync ops/s", "schedsync ops/s", "ratio", "spread", "sync p99", "schedsync p99", "ratio"},
		Labels: 1,
	}
	for _, r := range rows {
		t.Add(r.name, harness.Rate(r.median(standard, rateOf)), harness.Rate(r.median(swapped, rateOf)),
			harness.Ratio(measure.Median(r.ratios(rateOf))), harness.Series(r.ratios(rateOf)).Spread(),
			harness.Nanoseconds(r.median(standard, p99Of)), harness.Nanoseconds(r.median(swapped, p99Of)),
			harness.Ratio(measure.Median(r.ratios(p99Of))))
	}
	return "Ratios are schedsync's figure over sync's: medians of the rounds.\n\n" + t.WithoutBlankColumns().Render(table.PlainText)
}

// targets returns the table of verdicts on throughput. A module is judged by
// its worst sub-benchmark.
func targets(rows []*row) string {
	t := table.Table{Header: []string{"case", "target", "measured", "verdict"}, Labels: 4}
	judge := func(about string, limit, figure float64) {
		verdict := "missed"
		if figure >= limit {
			verdict = "met"
		}
		t.Add(about, fmt.Sprintf("≥ %g×", limit), harness.Ratio(figure), verdict)
	}
	var caches []float64
	allCaches := true
	for _, s := range subjects {
		var speedUps []float64
		for _, r := range rows {
			if r.subject == s {
				speedUps = append(speedUps, measure.Median(r.ratios(rateOf)))
			}
		}
		if len(speedUps) > 0 {
			judge(s.benchmark+", its worst load", 0.95, slices.Min(speedUps))
		}
		if s.cache {
			caches, allCaches = append(caches, speedUps...), allCaches && len(speedUps) > 0
		}
	}
	if allCaches {
		judge("geometric mean of the caches", 1.3, measure.Geomean(caches))
	}
	return t.Render(table.PlainText)
}
