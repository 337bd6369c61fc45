package main

import (
	"slices"
	"testing"
	"time"
)

func printed(stdout, stderr string) outcome {
	return outcome{stdout: []byte(stdout), stderr: []byte(stderr)}
}

func TestReaders(t *testing.T) {
	for _, c := range []struct {
		read func(outcome) (findings, error)
		out  outcome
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
			t.Errorf("%q, %q: got %v, %v; want %s", c.out.stdout, c.out.stderr, got, err, c.want)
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
		elapsed        time.Duration
		ok             bool
	}{
		{0, plainSide, "PASS\n", "", 0, 2 * time.Second, true},
		{0, plainSide, "PASS\nleaked goroutines\n", "", 1, time.Minute, false},
		{1, check, `{"reports":[{"kind":"a"}]}`, "PASS\n", 1, 3 * time.Second, true},
		{1, check, `{"reports":[{"kind":"a"},{"kind":"b"}]}`, "--- PASS: TestA\nFAIL\n", 1, time.Minute, false},
		{2, strict, "", "PASS\n", 1, time.Second, false},
	} {
		out := printed(c.stdout, c.stderr)
		out.status, out.elapsed = c.status, c.elapsed
		if err := tallies[c.column].add(c.side, out); (err == nil) != c.ok {
			t.Errorf("%q, %q: got error %v", c.stdout, c.stderr, err)
		}
	}
	want := []string{"m", "v1", "2.00 s", "1.50×", "1 a, 1 b", "-", "-"}
	if got := moduleRow(module{name: "m", version: "v1"}, tallies); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
