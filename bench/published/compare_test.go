package main

import (
	"errors"
	"log"
	"regexp"
	"testing"

	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// madeUp returns the rows of a subject whose builds print the given columns.
func madeUp(t *testing.T, s subject, columns ...string) []row {
	t.Helper()
	runs, err := try(s.benchmark, 1, len(columns), func(side int) (results, error) {
		return parse("Benchmark" + s.benchmark + columns[side] + "\nPASS\n"), nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rowsOf(s, runs)
}

func TestOutputBecomesFiguresAndVerdicts(t *testing.T) {
	var rows []row
	for _, s := range subjects {
		if s.cache {
			rows = append(rows, madeUp(t, s, "/a-2 \t 10\t 200 ns/op", "/a \t 10\t 100.0 ns/op")...)
		} else {
			rows = append(rows, madeUp(t, s, "/a-2 \t 10\t 90 ns/op\t 1000 p99-ns", "/a-2 \t 10\t 100 ns/op\t 3000 p99-ns")...)
		}
	}
	verdicts, err := harness.Judge(targets(rows), log.Default())
	if !errors.Is(err, harness.ErrMissed) {
		t.Errorf("the error is %v", err)
	}
	got := figures(rows) + table.Verdicts(verdicts, table.PlainText)
	for _, want := range []string{`NATS/a .* 1.00 µs +3.00 µs +3.00×`, `NATS, .* 0.9× .* missed`, `of the caches .* 2× .* met`} {
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("nothing matches %q:\n%s", want, got)
		}
	}
}

func TestALoadThatOneBuildLacksMissesItsTarget(t *testing.T) {
	rows := madeUp(t, subjects[0], "/a \t 10\t 200 ns/op", "/b \t 10\t 100 ns/op")
	if verdicts, err := harness.Judge(targets(rows), log.Default()); len(verdicts) != 1 || !errors.Is(err, harness.ErrMissed) {
		t.Errorf("got %+v, %v; want one miss, and no verdict on the mean of the caches", verdicts, err)
	}
}
