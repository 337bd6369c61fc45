package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// report returns the result's tables: cells, totals and targets.
func (res result) report(st style) string {
	intro := fmt.Sprintf("One operation: %s.\nRatios are to %s: medians of %d rounds of %v.\n",
		res.suite.about, res.peerName(), res.rounds, res.window)
	parts := []string{"", st.heading(res.suite.name), intro, res.cellTable().render(st)}
	if len(res.cells) > 1 && len(res.challengers()) > 0 {
		parts = append(parts, res.totalTable().render(st))
	}
	if len(res.suite.targets) > 0 {
		parts = append(parts, res.targetTable().render(st))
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
		medians = append(medians, median(r.speedUps()))
	}
	return medians
}

func (res result) cellTable() table {
	t := table{
		header: []string{"cell", "lock", "ops/s", "ratio", "spread", "of solo", "CPU/op", "p99.9 wait", "max wait", "wait ratio"},
		labels: 2,
	}
	for _, r := range res.rows {
		ratio, spread, waitRatio := blank, blank, blank
		if r != r.peer {
			speedUps := r.speedUps()
			ratio, spread = formatRatio(median(speedUps)), formatSpread(speedUps)
			waitRatio = formatRatio(median(r.waitRatios()))
		}
		t.add(r.cell.String(), r.who.name,
			formatRate(medianOf(r.runs, (*sample).rate)), ratio, spread,
			formatRatio(median(r.soloShares())),
			formatNanoseconds(medianOf(r.runs, (*sample).cpuPerOp)),
			formatNanoseconds(medianOf(r.timedRuns, (*sample).tailWait)),
			formatNanoseconds(medianOf(r.timedRuns, (*sample).maxWait)), waitRatio)
	}
	return t.withoutBlankColumns()
}

func (res result) totalTable() table {
	t := table{header: []string{"lock", "geometric mean", "worst cell", "best cell"}, labels: 1}
	for _, who := range res.challengers() {
		cells := res.medianSpeedUps(who)
		t.add(who.name, formatRatio(geomean(cells)), formatRatio(slices.Min(cells)), formatRatio(slices.Max(cells)))
	}
	return t
}

func (res result) targetTable() table {
	t := table{header: []string{"case", "target", "measured", "verdict"}, labels: 4}
	for _, tg := range res.suite.targets {
		figure, verdict := tg.judge(res)
		t.add(tg.about, tg.goal.String(), figure, verdict)
	}
	return t
}

func formatRatio(x float64) string {
	if math.IsNaN(x) {
		return blank
	}
	return fmt.Sprintf("%.2f×", x)
}

func formatSpread(xs []float64) string {
	return fmt.Sprintf("%.2f–%.2f", slices.Min(xs), slices.Max(xs))
}

func formatRate(perSecond float64) string { return formatScaled(perSecond, "", " k", " M", " G") }

func formatNanoseconds(ns float64) string { return formatScaled(ns, " ns", " µs", " ms", " s") }

// formatScaled gives x to three digits, in the first of units that fits. Each
// unit is a thousand times the one before. Zero means that x was not measured.
func formatScaled(x float64, units ...string) string {
	if x == 0 {
		return blank
	}
	for x >= 999.5 && len(units) > 1 {
		x, units = x/1000, units[1:]
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", x), ".") + units[0]
}
