package main

import (
	"log"
	"slices"
	"sync"
	"time"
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

	runs      []*sample
	soloRuns  []*sample // with one goroutine; often none
	timedRuns []*sample
}

// measure runs the selection.
func (sel selection) measure(progress *log.Logger) (result, error) {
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
			rows[0].who, formatRatio(median(rows[0].speedUps())))
	}
	return res, nil
}

// warmUpProcess has schedsync register for membarrier, before which Unlock takes
// a slower path. Only uncontended unlocks bring that about, so without this a
// cell's figure would depend on which cells ran before it.
var warmUpProcess = sync.OnceValue(func() error {
	_, err := run(schedsyncMutex, cell{shape: tiny, goroutines: 1, load: matched}, warmUpWindow, untimed)
	return err
})

func warmUp(who contender, c cell) error {
	if err := warmUpProcess(); err != nil {
		return err
	}
	_, err := run(who, c, warmUpWindow, untimed)
	return err
}

func (sel selection) measureCell(c cell) ([]*row, error) {
	var rows []*row
	var throughput, waits []turn
	for _, who := range sel.contenders {
		r := &row{cell: c, who: who}
		rows = append(rows, r)
		throughput = append(throughput, turn{who, c, untimed, &r.runs})
		waits = append(waits, turn{who, c, timed, &r.timedRuns})
		if who.solo && c.shape == tiny && c.goroutines > 1 {
			alone := c
			alone.goroutines = 1
			throughput = append(throughput, turn{who, alone, untimed, &r.soloRuns})
		}
	}
	waitRounds := 1
	if sel.suite.repeatWaits {
		waitRounds = sel.rounds
	}
	for _, t := range slices.Concat(rotate(throughput, sel.rounds), rotate(waits, waitRounds)) {
		s, err := run(t.who, t.cell, sel.window, t.mode)
		if err != nil {
			return nil, err
		}
		*t.into = append(*t.into, s)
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
	mode mode
	into *[]*sample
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
		if median(ratios(r.runs, best.runs, (*sample).rate)) > 1 {
			best = r
		}
	}
	return best
}

// speedUps returns each round's throughput over the peer's.
func (r *row) speedUps() []float64 { return ratios(r.runs, r.peer.runs, (*sample).rate) }

// soloShares returns each round's throughput over that of one goroutine.
func (r *row) soloShares() []float64 { return ratios(r.runs, r.soloRuns, (*sample).rate) }

// waitRatios returns each round's longest wait over the peer's.
func (r *row) waitRatios() []float64 { return ratios(r.timedRuns, r.peer.timedRuns, (*sample).maxWait) }

// ratios divides a's figures by b's, for the rounds that both have.
func ratios(a, b []*sample, figure func(*sample) float64) []float64 {
	out := make([]float64, min(len(a), len(b)))
	for i := range out {
		out[i] = figure(a[i]) / figure(b[i])
	}
	return out
}

func medianOf(samples []*sample, figure func(*sample) float64) float64 {
	figures := make([]float64, len(samples))
	for i, s := range samples {
		figures[i] = figure(s)
	}
	return median(figures)
}

// rowsOf returns the rows of the named contender.
func (res result) rowsOf(name string) []*row {
	return slices.DeleteFunc(slices.Clone(res.rows), func(r *row) bool { return r.who.name != name })
}
