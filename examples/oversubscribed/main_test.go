package main

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/verify/rivals"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func TestMain(m *testing.M) {
	rivals.RunIfChild()
	goleak.VerifyTestMain(m)
}

func TestTableHasAFigureForEachLockAndLoad(t *testing.T) {
	testkit.Watchdog(t)
	var out strings.Builder
	if err := compare(&out, contenders, 2, time.Millisecond); err != nil {
		t.Fatal(err)
	}
	for _, c := range contenders {
		want := fmt.Sprintf(`(?m)^%s +%s( +[\d,]+){%d}\n +range, millions( +[\d.]+–[\d.]+){%[3]d}$`, regexp.QuoteMeta(c.name), c.waiters, len(loads))
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no row for %s in:\n%s", c.name, &out)
		}
	}
}

// Nobody's turn ever comes, so this hangs unless time alone ends a run.
func TestRunEndsThoughTheSpinningLockIsStuck(t *testing.T) {
	testkit.Watchdog(t)
	testkit.SetProcs(t, 1)
	var stuck spinning
	stuck.acquire(time.Now())
	if rate, err := measure(&stuck, 1024, time.Millisecond); rate != 0 || err != nil {
		t.Errorf("measure = %d, %v; want 0, nil", rate, err)
	}
}

// A sieve excludes nobody.
type sieve struct{}

func (sieve) Lock()   {}
func (sieve) Unlock() {}

func TestLostUpdatesAreReported(t *testing.T) {
	broken := []contender{{name: "sieve", newLock: func() lock { return patient{sieve{}} }}}
	var err error
	testkit.Eventually("an update to be lost", func() bool {
		err = compare(io.Discard, broken, 2, 10*time.Millisecond)
		return err != nil
	})
	if got := err.Error(); !strings.HasPrefix(got, "sieve with ") || !strings.Contains(got, "increments") {
		t.Errorf("the error is %q", got)
	}
}

func TestGrouped(t *testing.T) {
	for n, want := range map[int]string{0: "0", 999: "999", 1000: "1,000", 12_003_040: "12,003,040"} {
		if got := grouped(n); got != want {
			t.Errorf("grouped(%d) = %q, want %q", n, got, want)
		}
	}
}
