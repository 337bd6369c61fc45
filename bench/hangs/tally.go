package main

import (
	"errors"
	"regexp"
)

// A tally sums up the runs of a module's tests on one side.
type tally struct {
	seconds []float64 // of the runs whose tests passed
	reports findings  // for each kind, the most in one run; nil if none was read
}

// passLine tells that tests passed, which check's exit status cannot if it has reports.
var passLine = regexp.MustCompile(`(?m)^PASS$`)

// add counts a run. If its tests failed, its reports count but its time does not.
func (t *tally) add(s side, out outcome) error {
	testOutput := out.stdout
	var found findings
	if s.check {
		var err error
		if found, err = readCheck(out); err != nil {
			return err
		}
		if t.reports == nil {
			t.reports = findings{}
		}
		for kind, n := range found {
			t.reports[kind] = max(t.reports[kind], n)
		}
		testOutput = out.stderr
	}
	if out.timedOut || !passLine.Match(testOutput) || out.status != 0 && len(found) == 0 {
		return errors.New("the tests failed; -out keeps their output")
	}
	t.seconds = append(t.seconds, out.elapsed.Seconds())
	return nil
}
