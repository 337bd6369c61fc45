package main

import (
	"fmt"
	"slices"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// A target is a figure that a contender should reach in some cells.
type target struct {
	about  string
	who    contender
	cells  []cell                    // or everyCell
	figure func(*row) harness.Series // by round
	goal   harness.Goal
}

// everyCell stands for all the cells of a target's suite.
var everyCell []cell

// targets returns those of the suite's targets that the cells which ran can judge.
func (res result) targets() (judged []harness.Target) {
	for _, t := range res.suite.targets {
		cells, side := t.cells, res.sideOf(t.who)
		if cells == nil {
			cells = res.suite.cells
		}
		cells = only(res.suite.cells, func(c cell) bool { return slices.Contains(cells, c) })
		ran := harness.Target{About: t.about, Goal: t.goal}
		for i, c := range res.cells {
			if side >= 0 && slices.Contains(cells, c) {
				ran.Cases = append(ran.Cases, res.trials[i].Case(c.String(), func(rows []*row) harness.Series { return t.figure(rows[side]) }))
			}
		}
		if len(ran.Cases) < len(cells) {
			if t.goal.IsMean() {
				continue
			}
			ran.About += fmt.Sprintf(" (only %d of %d cells ran)", len(ran.Cases), len(cells))
		}
		judged = append(judged, ran)
	}
	return judged
}
