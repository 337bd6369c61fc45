package main

import (
	"fmt"
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A target is a figure that a contender should reach in some cells.
type target struct {
	about  string
	who    contender
	cells  []cell               // or everyCell
	figure func(*row) []float64 // by round; a cell's figure is their median
	goal   goal
}

// everyCell stands for all the cells of a target's suite.
var everyCell []cell

// A goal is a limit on the figures of a target's cells.
type goal struct {
	combine func([]float64) float64
	limit   float64
	ceiling bool // the limit is the most allowed, not the least
}

func eachAtLeast(limit float64) goal { return goal{slices.Min[[]float64], limit, false} }
func eachAtMost(limit float64) goal  { return goal{slices.Max[[]float64], limit, true} }
func meanAtLeast(limit float64) goal { return goal{measure.Geomean, limit, false} }

func (g goal) metBy(figure float64) bool {
	if g.ceiling {
		return figure <= g.limit
	}
	return figure >= g.limit
}

func (g goal) String() string {
	if g.ceiling {
		return fmt.Sprintf("≤ %g×", g.limit)
	}
	return fmt.Sprintf("≥ %g×", g.limit)
}

// judge returns t's figure in res and a verdict, which says so if some of t's
// cells did not run.
func (t target) judge(res result) (figure, verdict string) {
	cells := t.cells
	if cells == nil {
		cells = res.suite.cells
	}
	var ran []cell
	var figures []float64
	for _, r := range res.rowsOf(t.who.name) {
		if slices.Contains(cells, r.cell) {
			ran = append(ran, r.cell)
			figures = append(figures, measure.Median(t.figure(r)))
		}
	}
	if len(ran) == 0 {
		return harness.Blank, "not measured"
	}

	combined := t.goal.combine(figures)
	figure, verdict = harness.Ratio(combined), "missed"
	if i := slices.Index(figures, combined); i >= 0 && len(ran) > 1 {
		figure += fmt.Sprintf(" (%v)", ran[i])
	}
	if t.goal.metBy(combined) {
		verdict = "met"
	}
	if len(ran) < len(cells) {
		verdict += fmt.Sprintf(" (only %d of %d cells ran)", len(ran), len(cells))
	}
	return figure, verdict
}
