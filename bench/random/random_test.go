package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/harness"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func mustParse(t *testing.T, line string) options {
	t.Helper()
	o, err := parseFlags(strings.Fields(line), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestEveryGroupIsDrawn(t *testing.T) {
	trials := mustParse(t, "-seed 1 -n 2000").trials()
	for _, g := range groups() {
		n := 0
		for _, tr := range trials {
			if g.has(tr.spec) {
				n++
			}
		}
		if n < 10 {
			t.Errorf("%s: %d of 2000 workloads", g.name, n)
		}
	}
}

func TestReplaySelectsTheSameWorkload(t *testing.T) {
	o := mustParse(t, "-control -match rwmutex")
	want := o.trials()[3]
	_, flags, _ := strings.Cut(replay(o, want), "./random")
	got := mustParse(t, flags).trials()
	if len(got) != 1 || got[0].spec != want.spec || got[0].ours.Name != "sync" {
		t.Errorf("%s does not replay %v", flags, want.spec)
	}
}

func TestOnlyContextsOnLocksMeetTheSemaphore(t *testing.T) {
	o := mustParse(t, "-seed 1 -n 400")
	want := len(mustParse(t, "-seed 1 -n 400 -match mutex.*context").trials())
	got := o.cancellable(o.trials())
	if len(got) != want || want == 0 {
		t.Fatalf("%d workloads, want %d", len(got), want)
	}
	for _, tr := range got {
		if tr.peer.Name != "semaphore" || tr.ours.Name != "schedsync" {
			t.Errorf("%s runs against %s", tr.ours.Name, tr.peer.Name)
		}
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, line := range []string{"-only 3", "-seed 1 -only x", "-n 0", "-time 1us", "-match (", "-plot a.pdf", "extra"} {
		if _, err := parseFlags(strings.Fields(line), io.Discard); err == nil {
			t.Errorf("%s was accepted", line)
		}
	}
}

// measured gives tr made-up ratios, in percent, for its first measurement and its second.
func measured(t *testing.T, tr *trial, first, second uint64) {
	t.Helper()
	var err error
	tr.Trial, err = harness.Try(1, func(n int) (rounds, error) {
		percent := first
		if n > 1 {
			percent = second
		}
		return rounds{{ourSide: {Ops: percent, Elapsed: time.Second}, peerSide: {Ops: 100, Elapsed: time.Second}}}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyAConfirmedSuspectIsALoss(t *testing.T) {
	o := mustParse(t, "-seed 5 -n 2")
	trials := o.trials()
	measured(t, trials[0], 50, 100)
	measured(t, trials[1], 92, 80)
	worst, mean := targets(o, trials)
	_, err := harness.Judge([]harness.Target{worst, mean}, log.New(io.Discard, "", 0))
	got := fmt.Sprint(report(o, trials), err)
	for _, want := range []string{
		"./random -seed 5 -only 2\n", "mean 0.678×", "worst 0.80×", "1 below 0.9×",
		"any workload against sync: 0.8× (#2", "geometric mean against sync: 0.894×",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the report lacks %q:\n%s", want, got)
		}
	}
}

func TestChosenWorkloadsHaveNoTargetForTheirMean(t *testing.T) {
	o := mustParse(t, "-seed 5 -only 2")
	trials := o.trials()
	measured(t, trials[0], 100, 100)
	if worst, mean := targets(o, trials); len(worst.Cases) != 1 || len(mean.Cases) != 0 {
		t.Errorf("%d cases for the worst and %d for the mean, want 1 and 0", len(worst.Cases), len(mean.Cases))
	}
}

func TestSearchReportsAndPlots(t *testing.T) {
	o := mustParse(t, `-seed 1 -n 20 -match g=\d\s -rounds 1 -time 1ms -v -quick`)
	o.plot = filepath.Join(t.TempDir(), "plot.svg")
	var out strings.Builder
	if err := search(o, &out, log.New(io.Discard, "", 0)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(out.String(), "geometric mean") || strings.Contains(out.String(), "target") {
		t.Errorf("a quick run should give totals and no target:\n%s", &out)
	}
	if svg, err := os.ReadFile(o.plot); err != nil || !strings.Contains(string(svg), "schedsync") {
		t.Errorf("no plot of schedsync (error: %v)", err)
	}
}
