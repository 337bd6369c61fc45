package main

import (
	"math"
	"slices"
	"testing"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func printed(stdout, stderr string) scratch.Outcome {
	return scratch.Outcome{Stdout: []byte(stdout), Stderr: []byte(stderr)}
}

func TestReaders(t *testing.T) {
	for _, c := range []struct {
		read func(scratch.Outcome) (findings, error)
		out  scratch.Outcome
		want string
	}{
		{readCheck, printed(`{"reports":[{"kind":"b"},{"kind":"a"},{"kind":"b"}]}`, ""), "1 a, 2 b"},
		{readCheck, printed(`{"reports":[],"ignored":1,"hiddenStandard":2}`, "panic"), "none"},
		{readLeakProfile, printed("goroutine 1 [running]:\n\ngoroutine 7 [chan send (leaked)]:\n", ""), "1 leaked"},
		{readLeakProfile, printed("goroutine 7 [chan send]:\nmain.leaked()\n", ""), "none"},
		{readGoleak, printed("found unexpected goroutines:\n[Goroutine 7", ""), "1 running"},
		{readGoleak, printed("", "panic: oops"), "none"},
		{readGoDeadlock, printed("", "POTENTIAL DEADLOCK:\nPrevious place"), "1 timeout"},
		{readGoDeadlock, printed("", "POTENTIAL DEADLOCK: Recursive locking:\n"), "1 recursive"},
		{readGoDeadlock, printed("", "POTENTIAL DEADLOCK: Inconsistent locking. saw\n"), "1 order"},
		{readGoDeadlock, printed("", "fatal error: all goroutines are asleep - deadlock!\n"), "none"},
	} {
		if got, err := c.read(c.out); err != nil || got.String() != c.want {
			t.Errorf("%q, %q: got %v, %v; want %s", c.out.Stdout, c.out.Stderr, got, err, c.want)
		}
	}
}

func TestCheckMustListReports(t *testing.T) {
	for _, stdout := range []string{"", "{}", `{"reports":[`} {
		if _, err := readCheck(printed(stdout, "")); err == nil {
			t.Errorf("no error for %q", stdout)
		}
	}
}

func TestFailedTestsGiveReportsButNoTime(t *testing.T) {
	check, strict := checkedSides[0], checkedSides[1]
	tallies := make([]tally, 3)
	for _, c := range []struct {
		column         int
		side           side
		stdout, stderr string
		status         int
		ok             bool
	}{
		{0, plainSide, "PASS\n", "", 0, true},
		{0, plainSide, "PASS\nleaked goroutines\n", "", 1, false},
		{1, check, `{"reports":[{"kind":"a"}]}`, "PASS\n", 1, true},
		{1, check, `{"reports":[{"kind":"a"},{"kind":"b"}]}`, "--- PASS: TestA\nFAIL\n", 1, false},
		{2, strict, "", "PASS\n", 1, false},
	} {
		out := printed(c.stdout, c.stderr)
		out.Status = c.status
		if err := tallies[c.column].add(c.side, out); (err == nil) != c.ok {
			t.Errorf("%q, %q: got error %v", c.stdout, c.stderr, err)
		}
	}
	failed := math.NaN()
	times := harness.Rounds[float64]{{2e9, 3e9, failed}, {failed, 9e9, failed}}
	want := []string{"m", "v1", "2.00 s", "1.50×", "1 a, 1 b", "-", "-"}
	if got := moduleRow(module{name: "m", version: "v1"}, times, tallies); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
