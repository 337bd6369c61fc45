package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// report returns the result's tables: cells, totals and targets.
func (res result) report(st table.Style) string {
	intro := fmt.Sprintf("One operation: %s.\nRatios are to %s: medians of %d rounds of %v.\n",
		res.suite.about, res.peerName(), res.rounds, res.window)
	parts := []string{"", st.Heading(res.suite.name), intro, res.cellTable().Render(st)}
	if len(res.cells) > 1 && len(res.challengers()) > 0 {
		parts = append(parts, res.totalTable().Render(st))
	}
	if len(res.suite.targets) > 0 {
		parts = append(parts, res.targetTable().Render(st))
	}
	return strings.Join(parts, "\n")
}

func (res result) peerName() string {
	if peers := res.suite.peers; len(peers) > 1 {
		return fmt.Sprintf("the fastest of %v", peers)
	}
	return res.suite.peers[0].name
}

// challengers returns the selected contenders that are not peers.
func (sel selection) challengers() []contender {
	return sel.contenders[:len(sel.contenders)-len(sel.suite.peers)]
}

// medianSpeedUps returns the ratio of who to the peer in each cell.
func (res result) medianSpeedUps(who contender) []float64 {
	var medians []float64
	for _, r := range res.rowsOf(who.name) {
		medians = append(medians, measure.Median(r.speedUps()))
	}
	return medians
}

func (res result) cellTable() table.Table {
	waits := res.suite.waits
	if waits == nil && res.suite.timing != noRuns {
		waits = []percentile{p999, longest}
	}
	t := table.Table{Header: []string{"cell", "lock", "ops/s", "ratio", "spread", "CPU/op", "others", "in time"}, Labels: 2}
	for _, p := range waits {
		t.Header = append(t.Header, p.name+" wait", "ratio")
	}
	for _, r := range res.rows {
		compared := func(text string) string {
			if r == r.peer {
				return harness.Blank
			}
			return text
		}
		line := []string{
			r.cell.String(), r.who.name, harness.Rate(measure.MedianOf(r.runs, (*measure.Sample).Rate)),
			compared(harness.Ratio(measure.Median(r.speedUps()))), compared(harness.Series(r.speedUps()).Spread()),
			harness.Nanoseconds(measure.MedianOf(r.runs, (*measure.Sample).CPUPerOp)), r.others(), harness.Percent(measure.MedianOf(r.runs, (*measure.Sample).InTime)),
		}
		for _, p := range waits {
			line = append(line, harness.Nanoseconds(measure.MedianOf(r.timedRuns, p.of)), compared(harness.Ratio(measure.Median(p.ratios(r)))))
		}
		t.Add(line...)
	}
	return t.WithoutBlankColumns()
}

func (res result) totalTable() table.Table {
	t := table.Table{Header: []string{"lock", "geometric mean", "worst cell", "best cell"}, Labels: 1}
	for _, who := range res.challengers() {
		cells := res.medianSpeedUps(who)
		t.Add(who.name, harness.Ratio(measure.Geomean(cells)), harness.Ratio(slices.Min(cells)), harness.Ratio(slices.Max(cells)))
	}
	return t
}

func (res result) targetTable() table.Table {
	t := table.Table{Header: []string{"case", "target", "measured", "verdict"}, Labels: 4}
	for _, tg := range res.suite.targets {
		figure, verdict := tg.judge(res)
		t.Add(tg.about, tg.goal.String(), figure, verdict)
	}
	return t
}

// others returns the progress of the goroutines that computed beside r's.
func (r *row) others() string {
	if r.cell.company.bystanders.Count == 0 {
		return harness.Blank
	}
	return fmt.Sprintf("%.2f", measure.MedianOf(r.runs, func(s *measure.Sample) float64 { return s.Progress }))
}
