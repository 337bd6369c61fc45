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
	rows []*row // by cell, then by contender
}

// A row holds the runs of one contender in one cell, indexed by round.
type row struct {
	cell cell
	who  contender
	peer *row // may be the row itself

	runs      []*measure.Sample
	timedRuns []*measure.Sample
}

// run measures the selection.
func (sel selection) run(progress *log.Logger) (result, error) {
	for _, who := range sel.contenders {
		if err := warmUp(who, sel.cells[0]); err != nil {
			return result{}, err
		}
	}
	res := result{selection: sel}
	for i, c := range sel.cells {
		rows, err := sel.measureCell(c)
		if err != nil {
			return result{}, err
		}
		res.rows = append(res.rows, rows...)
		progress.Printf("%s %d/%d %v: %v %s", sel.suite.name, i+1, len(sel.cells), c,
			rows[0].who, harness.Ratio(measure.Median(rows[0].speedUps())))
	}
	return res, nil
}

func warmUp(who contender, c cell) error {
	measure.WarmProcess()
	_, err := run(who, c, warmUpWindow, measure.Untimed)
	return err
}

func (sel selection) measureCell(c cell) (rows []*row, err error) {
	dismiss, err := c.company.startRivals()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, dismiss()) }()
	var throughput, waits []turn
	for _, who := range sel.contenders {
		r := &row{cell: c, who: who}
		rows = append(rows, r)
		throughput = append(throughput, turn{who, c, measure.Untimed, &r.runs})
		waits = append(waits, turn{who, c, measure.Timed, &r.timedRuns})
	}
	order := slices.Concat(rotate(throughput, sel.rounds), rotate(waits, 1))
	switch sel.suite.timing {
	case everyRound:
		order = slices.Concat(rotate(throughput, sel.rounds), rotate(waits, sel.rounds))
	case sameRuns:
		order = rotate(waits, sel.rounds)
	case noRuns:
		order = rotate(throughput, sel.rounds)
	}
	for _, t := range order {
		s, err := run(t.who, t.cell, sel.window, t.mode)
		if err != nil {
			return nil, err
		}
		*t.into = append(*t.into, s)
	}
	if sel.suite.timing == sameRuns {
		for _, r := range rows {
			r.runs = r.timedRuns
		}
	}
	peer := fastest(rows[len(rows)-len(sel.suite.peers):])
	for _, r := range rows {
		r.peer = peer
	}
	return rows, nil
}

// A turn is a run to make, and the place for its sample.
type turn struct {
	who  contender
	cell cell
	mode measure.Mode
	into *[]*measure.Sample
}

// rotate repeats turns for some rounds, starting one later in each.
func rotate(turns []turn, rounds int) []turn {
	var order []turn
	for round := range rounds {
		for i := range turns {
			order = append(order, turns[(round+i)%len(turns)])
		}
	}
	return order
}

func fastest(rows []*row) *row {
	best := rows[0]
	for _, r := range rows[1:] {
		if measure.Median(measure.Ratios(r.runs, best.runs, (*measure.Sample).Rate)) > 1 {
			best = r
		}
	}
	return best
}

// speedUps returns each round's throughput over the peer's.
func (r *row) speedUps() []float64 {
	return measure.Ratios(r.runs, r.peer.runs, (*measure.Sample).Rate)
}

// cpuRatios returns each round's CPU time for one operation over the peer's.
func (r *row) cpuRatios() []float64 {
	return measure.Ratios(r.runs, r.peer.runs, (*measure.Sample).CPUPerOp)
}

// rowsOf returns the rows of the named contender.
func (res result) rowsOf(name string) []*row {
	return slices.DeleteFunc(slices.Clone(res.rows), func(r *row) bool { return r.who.name != name })
}
