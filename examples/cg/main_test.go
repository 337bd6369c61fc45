package main

import (
	"io"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/internal/nas"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestClassS(t *testing.T) {
	var out strings.Builder
	if err := run(nas.S, 1, &out); err != nil {
		t.Fatal(err)
	}
	if strings.Count(out.String(), "zeta 8.59717750786") != 2 {
		t.Errorf("the report lacks the results:\n%s", &out)
	}
}

func TestResultDoesNotDependOnTheProcessors(t *testing.T) {
	a := nas.S.Matrix()
	testkit.SetProcs(t, 1)
	want := zeta(nas.S, a, parallelLoops)
	testkit.SetProcs(t, 4)
	if got := zeta(nas.S, a, parallelLoops); got != want {
		t.Errorf("zeta is %v with one processor, and %v with more", want, got)
	}
}

func TestWrongResultIsAnError(t *testing.T) {
	c := nas.S
	c.Zeta *= 1 + 1e-9
	if err := run(c, 1, io.Discard); err == nil || !strings.Contains(err.Error(), "should be") {
		t.Errorf("run returned %v", err)
	}
}

func TestFlags(t *testing.T) {
	if c, err := choose("a", 1, nil); err != nil || c != nas.A {
		t.Errorf("class a is %v, %v", c, err)
	}
	for want, try := range map[string]func() (nas.Class, error){
		"-class must":         func() (nas.Class, error) { return choose("B", 1, nil) },
		"-runs must":          func() (nas.Class, error) { return choose("S", 0, nil) },
		"unexpected argument": func() (nas.Class, error) { return choose("S", 1, []string{"A"}) },
	} {
		if _, err := try(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
