package main

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// compare measures the subjects with sync and with schedsync, prints the figures, and
// returns the targets. After an error, it prints what did run.
func compare(ctx context.Context, w workshop) ([]harness.Target, error) {
	binaries, err := w.build(ctx)
	if err != nil {
		return nil, err
	}
	var rows []row
	for _, s := range w.subjects {
		var runs *series
		runs, err = try(s.benchmark, w.rounds, len(binaries), func(side int) (results, error) {
			out, err := scratch.Command{Args: []string{
				binaries[side], "-test.run=^$", "-test.bench=^Benchmark" + s.benchmark + "$", "-test.benchtime=" + w.benchtime.String(),
			}}.Output(ctx)
			rs := parse(out)
			if err == nil && len(rs) == 0 {
				err = fmt.Errorf("%s gave no result with %s", s.benchmark, sideNames[side])
			}
			return rs, err
		})
		if err != nil {
			break
		}
		rows = append(rows, rowsOf(s, runs)...)
	}
	if len(rows) > 0 {
		fmt.Print("\n", figures(rows))
	}
	return targets(rows), err
}

// try lets some sides take turns, and shows its progress.
func try[Sample any](name string, rounds, sides int, run func(side int) (Sample, error)) (*harness.Trial[harness.Rounds[Sample]], error) {
	return harness.Try(rounds, func(n int) (r harness.Rounds[Sample], err error) {
		for err == nil && len(r) < n {
			log.Printf("%s: round %d of %d", name, len(r)+1, n)
			err = r.Play(1, sides, run)
		}
		return r, err
	})
}

// figures returns the table of all sub-benchmarks.
func figures(rows []row) string {
	t := table.Table{Header: []string{"benchmark", "sync ops/s", "schedsync ops/s", "ratio", "sync p99", "schedsync p99", "ratio"}, Labels: 1}
	for _, r := range rows {
		columns := func(figure func(results) float64, format func(float64) string) []string {
			return []string{
				format(r.First.Figures(standard, figure).Median()), format(r.First.Figures(swapped, figure).Median()),
				r.First.Ratios(swapped, standard, figure).String(),
			}
		}
		t.Add(slices.Concat([]string{r.name}, columns(r.rate, harness.Rate), columns(r.p99, harness.Nanoseconds))...)
	}
	return "Ratios are schedsync's figure over sync's: the median of the rounds, and their range.\n\n" + t.WithoutBlankColumns().Render(table.PlainText)
}

// targets returns those for throughput. A module is judged by its worst sub-benchmark.
func targets(rows []row) (all []harness.Target) {
	caches := harness.Target{About: "geometric mean of the caches", Goal: harness.MeanAtLeast(1.3)}
	allCaches := true
	for _, s := range subjects {
		t := harness.Target{About: s.benchmark + ", its worst load", Goal: harness.EachAtLeast(0.95)}
		for _, r := range rows {
			if r.subject == s {
				t.Cases = append(t.Cases, r.speedOf(swapped, standard))
			}
		}
		if all = append(all, t); s.cache {
			caches.Cases, allCaches = append(caches.Cases, t.Cases...), allCaches && len(t.Cases) > 0
		}
	}
	if allCaches {
		all = append(all, caches)
	}
	return all
}
