package main

import (
	"errors"
	"log"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// warmUpWindow outlasts one-time set-up, such as filling pools.
const warmUpWindow = 100 * time.Millisecond

// A result is a measured selection.
type result struct {
	selection
	trials []*harness.Trial[[]*row] // by cell; the rows are by contender
}

// rounds is the runs of all contenders in one cell.
type rounds = harness.Rounds[*measure.Sample]

// A row is one contender's part in the rounds of a cell.
type row struct {
	cell       cell
	who        contender
	side, peer int // the same, if who is the peer

	runs, timedRuns rounds
}

// run measures the selection for the first time.
func (sel selection) run(progress *log.Logger) (result, error) {
	for _, who := range sel.contenders {
		if err := warmUp(who, sel.cells[0]); err != nil {
			return result{}, err
		}
	}
	res := result{selection: sel}
	for i, c := range sel.cells {
		trial, err := harness.Try(sel.rounds, func(n int) ([]*row, error) { return sel.measureCell(c, n) })
		if err != nil {
			return result{}, err
		}
		res.trials = append(res.trials, trial)
		progress.Printf("%s %d/%d %v: %v %v", sel.suite.name, i+1, len(sel.cells), c, trial.First[0].who, trial.First[0].speedUps())
	}
	return res, nil
}

func warmUp(who contender, c cell) error {
	measure.WarmProcess()
	_, err := run(who, c, warmUpWindow, measure.Untimed)
	return err
}

// measureCell plays n rounds in c.
func (sel selection) measureCell(c cell, n int) (rows []*row, err error) {
	dismiss, err := c.company.startRivals()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, dismiss()) }()
	play := func(n int, m measure.Mode) (r rounds) {
		if err == nil {
			err = r.Play(n, len(sel.contenders), func(side int) (*measure.Sample, error) { return run(sel.contenders[side], c, sel.window, m) })
		}
		return r
	}
	var runs, timedRuns rounds
	switch sel.suite.timing {
	case oneRound:
		runs, timedRuns = play(n, measure.Untimed), play(1, measure.Timed)
	case everyRound:
		runs, timedRuns = play(n, measure.Untimed), play(n, measure.Timed)
	case sameRuns:
		runs = play(n, measure.Timed)
		timedRuns = runs
	case noRuns:
		runs = play(n, measure.Untimed)
	}
	peer := sel.fastestPeer(runs)
	for side, who := range sel.contenders {
		rows = append(rows, &row{c, who, side, peer, runs, timedRuns})
	}
	return rows, err
}

func (sel selection) fastestPeer(runs rounds) int {
	best := len(sel.challengers())
	for side := best + 1; side < len(sel.contenders); side++ {
		if runs.Ratios(side, best, (*measure.Sample).Rate).Median() > 1 {
			best = side
		}
	}
	return best
}

// median returns the median of a figure of r's runs.
func (r *row) median(figure func(*measure.Sample) float64) float64 {
	return r.runs.Figures(r.side, figure).Median()
}

// against returns, for each of some rounds, a figure of r's run and the peer's.
func (r *row) against(in rounds, figure func(ours, peer *measure.Sample) float64) harness.Series {
	return harness.Each(in, func(round []*measure.Sample) float64 { return figure(round[r.side], round[r.peer]) })
}

// speedUps returns each round's throughput over the peer's.
func (r *row) speedUps() harness.Series { return r.runs.Ratios(r.side, r.peer, (*measure.Sample).Rate) }

// cpuRatios returns each round's CPU time for one operation over the peer's.
func (r *row) cpuRatios() harness.Series {
	return r.runs.Ratios(r.side, r.peer, (*measure.Sample).CPUPerOp)
}

// sideOf returns the place of who among the selected contenders, or -1.
func (sel selection) sideOf(who contender) int {
	return slices.IndexFunc(sel.contenders, func(c contender) bool { return c.name == who.name })
}
