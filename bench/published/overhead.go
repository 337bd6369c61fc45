package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// The sides of an overhead.
const plain, watched = 0, 1

// An overhead is the cost of "schedsync check", on the caches' own tests.
type overhead struct {
	workshop
	modules         table.Table
	tests, rebuilds []harness.Case
}

// measureOverhead prints the costs for each module, and returns the targets.
func measureOverhead(ctx context.Context, w workshop) ([]harness.Target, error) {
	isServer := func(s subject) bool { return !s.cache }
	caches := slices.DeleteFunc(slices.Clone(w.subjects), isServer)
	if len(caches) == 0 {
		return nil, errors.New("-overhead measures the caches, and -bench matches none")
	}
	v := overhead{workshop: w}
	v.modules = table.Table{Header: []string{"module", "tests", "under check"}, Labels: 1}
	for _, s := range caches {
		if err := v.module(ctx, s); err != nil {
			return nil, fmt.Errorf("%s: %w", s.module, err)
		}
	}
	fmt.Print("\nRatios are the watched time over the plain: the median of the rounds, and their range.\n\n", v.modules.Render(table.PlainText))
	growth, err := w.memoryGrowth(ctx, "check", "churn")
	if err != nil {
		return nil, err
	}
	delays, err := w.exitDelays(ctx)
	return []harness.Target{
		{About: "tests under check, the worst module", Goal: harness.EachAtMost(2), Cases: v.tests},
		{About: "compiled by a second run", Goal: harness.EachAtMost(0), Cases: v.rebuilds, Unit: " packages"},
		growth,
		{About: "what check adds to an exit, less a collection", Goal: harness.EachAtMost(50), Cases: delays, Unit: " ms"},
	}, err
}

// run runs args in dir, under the tool's mode unless that is empty.
func (w workshop) run(ctx context.Context, dir, mode string, args ...string) (scratch.Outcome, error) {
	c := scratch.Command{Dir: dir, Env: []string{"GOWORK=off"}, Args: args}
	if mode != "" {
		c = c.Under(w.tool, mode)
	}
	out, err := c.Run(ctx, scratch.Patience)
	onlyReports := mode == "check" && strings.Contains("\n"+string(out.Stdout), "\nPASS\n")
	if err == nil && out.Status != 0 && !onlyReports {
		err = c.Failure(out)
	}
	return out, err
}

// modeOf returns mode for the watched side, and none for the plain one.
func modeOf(side int, mode string) string { return [...]string{plain: "", watched: mode}[side] }

func (v *overhead) module(ctx context.Context, s subject) error {
	dir, err := v.copyOf(ctx, s)
	if err != nil {
		return err
	}
	for _, mode := range []string{"", "check", "profile"} {
		if err := v.buildTests(ctx, dir, s.benchmark+", "+cmp.Or(mode, "plain"), mode); err != nil {
			return err
		}
	}
	// Whole runs are timed, so the command's own work counts.
	tests, err := try(s.benchmark+"'s tests", v.rounds, 2, func(side int) (float64, error) {
		mode := modeOf(side, "check")
		out, err := v.run(ctx, dir, mode, "./"+mode+".test", "-test.skip=^Test_Cache_Start$") // which fails at random
		return float64(out.Elapsed), err
	})
	if err != nil {
		return err
	}
	slowdowns := func(r harness.Rounds[float64]) harness.Series { return r.Ratios(watched, plain, harness.Itself) }
	v.tests = append(v.tests, tests.Case(s.benchmark, slowdowns))
	v.modules.Add(s.module, harness.Nanoseconds(tests.First.Figures(plain, harness.Itself).Median()), slowdowns(tests.First).String())
	return nil
}

// buildTests builds the test binary for a mode. Under the tool it then builds again,
// and counts the packages that this compiles.
func (v *overhead) buildTests(ctx context.Context, dir, name, mode string) error {
	log.Printf("building %s", name)
	args := []string{"go", "test", "-c", "-mod=mod", "-vet=off", "-trimpath", "-o", mode + ".test"}
	if _, err := v.run(ctx, dir, mode, args...); err != nil || mode == "" {
		return err
	}
	compiled, err := single("a second build of "+name, func() (float64, error) {
		out, err := v.run(ctx, dir, mode, append(args, "-x")...)
		return float64(strings.Count(string(out.Stderr), "/compile ")), err
	})
	v.rebuilds = append(v.rebuilds, compiled)
	return err
}

// single returns the case of a figure that has no peer, and needs only one round at first.
func single(name string, measure func() (float64, error)) (harness.Case, error) {
	trial, err := try(name, 1, 1, func(int) (float64, error) { return measure() })
	if err != nil {
		return harness.Case{}, err
	}
	return trial.Case(name, func(r harness.Rounds[float64]) harness.Series { return r.Figures(0, harness.Itself) }), nil
}
