package main

import (
	"fmt"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// report returns the result's tables of cells and totals.
func (res result) report(st table.Style) string {
	intro := fmt.Sprintf("One operation: %s.\nRatios are to %s: medians of %d rounds of %v.\n",
		res.suite.about, res.peerName(), res.rounds, res.window)
	parts := []string{"", st.Heading(res.suite.name), intro, res.cellTable().Render(st)}
	if len(res.cells) > 1 && len(res.challengers()) > 0 {
		parts = append(parts, res.totalTable().Render(st))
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
func (res result) medianSpeedUps(who contender) harness.Series {
	side := res.sideOf(who)
	return harness.Each(res.trials, func(t *harness.Trial[[]*row]) float64 { return t.First[side].speedUps().Median() })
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
	for _, trial := range res.trials {
		for _, r := range trial.First {
			t.Add(r.columns(waits)...)
		}
	}
	return t.WithoutBlankColumns()
}

func (r *row) columns(waits []percentile) []string {
	compared := func(text string) string {
		if r.side == r.peer {
			return harness.Blank
		}
		return text
	}
	line := []string{
		r.cell.String(), r.who.name, harness.Rate(r.median((*measure.Sample).Rate)),
		compared(harness.Ratio(r.speedUps().Median())), compared(r.speedUps().Spread()),
		harness.Nanoseconds(r.median((*measure.Sample).CPUPerOp)), r.others(), harness.Percent(r.median((*measure.Sample).InTime)),
	}
	for _, p := range waits {
		line = append(line, harness.Nanoseconds(r.timedRuns.Figures(r.side, p.of).Median()), compared(harness.Ratio(p.ratios(r).Median())))
	}
	return line
}

func (res result) totalTable() table.Table {
	t := table.Table{Header: []string{"lock", "geometric mean", "worst cell", "best cell"}, Labels: 1}
	for _, who := range res.challengers() {
		cells := res.medianSpeedUps(who)
		t.Add(who.name, harness.Ratio(cells.Geomean()), harness.Ratio(cells.Min()), harness.Ratio(cells.Max()))
	}
	return t
}

// others returns the progress of the goroutines that computed beside r's.
func (r *row) others() string {
	if r.cell.company.bystanders.Count == 0 {
		return harness.Blank
	}
	return fmt.Sprintf("%.2f", r.median(func(s *measure.Sample) float64 { return s.Progress }))
}
