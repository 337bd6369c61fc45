package main

import (
	"errors"
	"regexp"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// A tally sums up the reports on a module's tests on one side.
type tally struct {
	reports findings // for each kind, the most in one run; nil if none was read
}

// passLine tells that tests passed, which check's exit status cannot if it has reports.
var passLine = regexp.MustCompile(`(?m)^PASS$`)

// add counts a run. If its tests failed, its reports count, and add returns an error.
func (t *tally) add(s side, out scratch.Outcome) error {
	testOutput := out.Stdout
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
		testOutput = out.Stderr
	}
	if out.TimedOut || !passLine.Match(testOutput) || out.Status != 0 && len(found) == 0 {
		return errors.New("the tests failed; -out keeps their output")
	}
	return nil
}
