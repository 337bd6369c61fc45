package main

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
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

func TestOnlyAConfirmedSuspectIsALoss(t *testing.T) {
	at := func(percent uint64) rounds {
		run := func(ops uint64) []*measure.Sample { return []*measure.Sample{{Ops: ops, Elapsed: time.Second}} }
		return rounds{ours: run(percent), peer: run(100)}
	}
	o := mustParse(t, "-seed 5 -n 2")
	trials := o.trials()
	trials[0].first, trials[0].latest = at(50), at(100)
	trials[1].first, trials[1].latest = at(50), at(80)
	got := report(o, trials)
	for _, want := range []string{"./random -seed 5 -only 2\n", "mean 0.500×", "worst 0.80×", "1 below 0.9×"} {
		if !strings.Contains(got, want) {
			t.Errorf("the report lacks %q:\n%s", want, got)
		}
	}
}

func TestSearchReportsAndPlots(t *testing.T) {
	o := mustParse(t, `-seed 1 -n 20 -match g=\d\s -rounds 1 -time 1ms -v`)
	o.plot = filepath.Join(t.TempDir(), "plot.svg")
	var out strings.Builder
	if err := search(o, &out, log.New(io.Discard, "", 0)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(out.String(), "geometric mean") {
		t.Errorf("no totals:\n%s", &out)
	}
	if svg, err := os.ReadFile(o.plot); err != nil || !strings.Contains(string(svg), "schedsync") {
		t.Errorf("no plot of schedsync (error: %v)", err)
	}
}
