package main

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestBadFlags(t *testing.T) {
	for args, want := range map[string]string{
		"-suite mutex,nope":   `unknown suite "nope"`,
		"-cells (":            "missing closing )",
		"-cells huge":         `-cells "huge" matches none of [tiny/g=2/p=1x`,
		"-locks nope":         `-locks "nope" matches none of [schedsync`,
		"-rounds 0":           "at least 1",
		"-time 5":             "missing unit",
		"-time -1s":           "at least 1ms",
		"-plot out.gif":       ".svg or .png",
		"-plot nowhere/a.svg": "nowhere",
		"-nope":               "not defined",
		"mutex":               "unexpected argument",
	} {
		if _, err := parseFlags(strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %q", args, err, want)
		}
	}
}

func TestFiltersKeepThePeer(t *testing.T) {
	opts := mustParse(t, "-suite", "parker,mutex,cond", "-cells", "^long/g=2/", "-locks", "chan")
	if len(opts.selections) != 1 {
		t.Fatalf("%d suites selected, want only mutex", len(opts.selections))
	}
	sel := opts.selections[0]
	if got, want := fmt.Sprint(sel.cells, sel.contenders), "[long/g=2/p=1x long/g=2/p=4x] [channel sync]"; got != want {
		t.Errorf("selected %s, want %s", got, want)
	}
}

func mustParse(t *testing.T, args ...string) options {
	t.Helper()
	opts, err := parseFlags(args, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return opts
}
