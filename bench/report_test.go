package main

import (
	"slices"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// rowWithRates returns a row whose rounds ran at the given operations a second.
func rowWithRates(c cell, who contender, peer *row, rates ...uint64) *row {
	r := &row{cell: c, who: who, peer: peer}
	for _, rate := range rates {
		r.runs = append(r.runs, &measure.Sample{Ops: rate, Elapsed: time.Second})
	}
	return r
}

func TestRatiosPairTheRounds(t *testing.T) {
	peer := rowWithRates(cell{}, syncMutex, nil, 10, 20, 100)
	ours := rowWithRates(cell{}, schedsyncMutex, peer, 20, 200, 200)
	if got, want := ours.speedUps(), []float64{2, 10, 2}; !slices.Equal(got, want) {
		t.Errorf("ratios %v, want %v", got, want)
	}
	if fastest([]*row{peer, ours}) != ours || fastest([]*row{ours, peer}) != ours {
		t.Error("fastest chose the slower row")
	}
}

func TestJudge(t *testing.T) {
	cells := grid([]shape{tiny}, []int{1, 2, 3}, singleP)
	peer := rowWithRates(cell{}, syncMutex, nil, 10)
	res := result{rows: []*row{
		rowWithRates(cells[0], schedsyncMutex, peer, 5),
		rowWithRates(cells[1], schedsyncMutex, peer, 80),
	}}
	res.suite.cells = cells
	for _, tc := range []struct {
		cells           []cell
		goal            goal
		figure, verdict string
	}{
		{cells[:2], eachAtLeast(0.5), "0.50× (tiny/g=1/p=1)", "met"},
		{cells[:2], eachAtLeast(1), "0.50× (tiny/g=1/p=1)", "missed"},
		{cells[:2], eachAtMost(2), "8.00× (tiny/g=2/p=1)", "missed"},
		{everyCell, meanAtLeast(1.3), "2.00×", "met (only 2 of 3 cells ran)"},
		{cells[2:], eachAtLeast(1), harness.Blank, "not measured"},
	} {
		figure, verdict := target{"", schedsyncMutex, tc.cells, (*row).speedUps, tc.goal}.judge(res)
		if figure != tc.figure || verdict != tc.verdict {
			t.Errorf("%v in %v: got %s, %s; want %s, %s", tc.goal, tc.cells, figure, verdict, tc.figure, tc.verdict)
		}
	}
}

func TestSlackExcusesOnlyShortWaits(t *testing.T) {
	waiting := func(peer *row, waits ...time.Duration) *row {
		r := &row{peer: peer}
		for _, wait := range waits {
			s := new(measure.Sample)
			s.Waits.Add(wait)
			r.timedRuns = append(r.timedRuns, s)
		}
		return r
	}
	ours := waiting(waiting(nil, 10, 10, 10), 5, 30, 40)
	if got, want := longest.ratiosBeyond(20)(ours), []float64{0.5, 1, 4}; !slices.Equal(got, want) {
		t.Errorf("ratios %v, want %v", got, want)
	}
}
