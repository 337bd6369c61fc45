package main

import (
	"errors"
	"io"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// at returns a run at so many operations a second.
func at(rate uint64) *measure.Sample { return &measure.Sample{Ops: rate, Elapsed: time.Second} }

func TestRatiosAreToTheFastestPeer(t *testing.T) {
	sel := selection{suite: suite{peers: make([]contender, 3)}, contenders: make([]contender, 4)}
	if got := sel.fastestPeer(rounds{{at(90), at(10), at(30), at(20)}}); got != 2 {
		t.Errorf("the peer is side %d, want 2", got)
	}
}

// steady returns a contender whose runs report a fixed rate, however long they took.
func steady(name string, rate uint64) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		w := syncMutex.setUp(c)
		w.Amend = func(s *measure.Sample) { s.Ops, s.Elapsed = rate, time.Second }
		return w
	}}
}

func TestAMissedTargetFailsTheRun(t *testing.T) {
	ours, cells := steady("ours", 20), grid([]shape{tiny}, []int{1, 2, 3}, singleP)
	s := suite{name: "made-up", cells: cells, contenders: []contender{ours}, peers: []contender{steady("peer", 10)}, timing: noRuns, targets: []target{
		{"within reach", ours, cells[:2], (*row).speedUps, harness.MeanAtLeast(1.5)},
		{"out of reach", ours, everyCell, (*row).speedUps, harness.EachAtLeast(3)},
		{"a mean that lacks a cell", ours, everyCell, (*row).speedUps, harness.MeanAtLeast(3)},
		{"a cell that is left out", ours, cells[2:], (*row).speedUps, harness.EachAtLeast(3)},
		{"a lock that is left out", syncMutex, everyCell, (*row).speedUps, harness.EachAtLeast(3)},
	}}
	sel := selection{suite: s, cells: cells[:2], contenders: s.everyone(), rounds: 1, window: time.Millisecond}
	var out strings.Builder
	err := bench(options{selections: []selection{sel}}, &out, log.New(io.Discard, "", 0))
	if !errors.Is(err, harness.ErrMissed) || !strings.Contains(err.Error(), "out of reach") {
		t.Errorf("the error is %v", err)
	}
	const want = "verdict within reach ≥ 1.5× 2× (cases 2.00–2.00) met " +
		"out of reach (only 2 of 3 cells ran) ≥ 3× 2× (tiny/g=1/p=1, rounds 2.00–2.00) missed"
	if !strings.HasSuffix(strings.Join(strings.Fields(out.String()), " "), want) {
		t.Errorf("the report does not end in %q:\n%s", want, &out)
	}
}

// A target for a cell or a contender that its suite lacks would never be judged.
func TestTargetsNameOnlyWhatTheirSuiteRuns(t *testing.T) {
	for _, s := range suites() {
		for _, tg := range s.targets {
			strays := only(tg.cells, func(c cell) bool { return !slices.Contains(s.cells, c) })
			if len(strays) > 0 || (selection{contenders: s.contenders}).sideOf(tg.who) < 0 {
				t.Errorf("%s, %s: the suite lacks %v, or the cells %v", s.name, tg.about, tg.who, strays)
			}
		}
	}
}

func TestSlackExcusesOnlyShortWaits(t *testing.T) {
	waiting := func(wait time.Duration) *measure.Sample {
		s := new(measure.Sample)
		s.Waits.Add(wait)
		return s
	}
	ours := &row{peer: 1, timedRuns: rounds{{waiting(5), waiting(10)}, {waiting(30), waiting(10)}, {waiting(40), waiting(10)}}}
	if got, want := []float64(longest.ratiosBeyond(20)(ours)), []float64{0.5, 1, 4}; !slices.Equal(got, want) {
		t.Errorf("ratios %v, want %v", got, want)
	}
}
