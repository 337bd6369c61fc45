package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// An overhead measures what "schedsync check" and "schedsync profile" cost, on the caches'
// own tests and benchmarks. Plain and watched builds take turns.
type overhead struct {
	options
	temp, tool string

	modules      table.Table
	worstCheck   float64
	profileCosts []float64 // of each benchmark
	rebuilt      int
}

func measureOverhead(ctx context.Context, temp string, o options) error {
	v := overhead{options: o, temp: temp, tool: filepath.Join(temp, "schedsync.exe")}
	v.modules = table.Table{Header: []string{"module", "tests", "under check", "benchmarks", "under profile", "worst"}, Labels: 1}
	if err := command(ctx, "off", "go", "build", "-C", "../..", "-o", v.tool, "./cmd/schedsync").Run(); err != nil {
		return fmt.Errorf("building schedsync (run this in bench/published): %w", err)
	}
	for _, s := range o.subjects {
		if !s.cache {
			continue
		}
		log.Print(s.module)
		if err := v.module(ctx, s); err != nil {
			return fmt.Errorf("%s: %w", s.module, err)
		}
	}
	if len(v.profileCosts) == 0 {
		return errors.New("-overhead measures the caches, and -bench matches none")
	}
	targets := table.Table{Header: []string{"case", "target", "measured"}, Labels: 3}
	targets.Add("tests under check, the worst module", "≤ 2×", harness.Ratio(v.worstCheck))
	targets.Add("benchmarks under profile, geometric mean", "≤ 1.3×", harness.Ratio(measure.Geomean(v.profileCosts)))
	for _, mode := range []string{"check", "profile"} {
		peaks, err := v.memory(ctx, mode)
		if err != nil {
			return err
		}
		targets.Add("peak memory under "+mode+", after 1 and 10 million locks", "no growth", peaks)
	}
	endings, err := v.endings(ctx)
	if err != nil {
		return err
	}
	targets.Add("what check adds to an exit: alone; beside idle holders; beside busy ones", "≤ 50 ms and a collection", endings)
	targets.Add("packages compiled by a second run", "0", strconv.Itoa(v.rebuilt))
	fmt.Print("\nRatios are the watched time over the plain: medians of the rounds.\n\n", v.modules.Render(table.PlainText), "\n", targets.Render(table.PlainText))
	return nil
}

// run runs args in dir, under the tool's mode unless that is empty, and returns all output.
func (v *overhead) run(ctx context.Context, dir, mode string, args ...string) (string, error) {
	if mode != "" {
		args = slices.Concat([]string{v.tool, mode, "--"}, args)
	}
	cmd := command(ctx, "off", args[0], args[1:]...)
	cmd.Dir, cmd.Stderr = dir, nil
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); exited && mode == "check" && strings.Contains("\n"+string(out), "\nPASS\n") {
		err = nil // a report
	}
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return string(out), err
}

func (v *overhead) module(ctx context.Context, s subject) error {
	dir := filepath.Join(v.temp, s.benchmark)
	if err := copyModule(ctx, dir, s.module); err != nil {
		return err
	}
	for _, mode := range []string{"", "check", "profile", "check", "profile"} {
		_, statErr := os.Stat(filepath.Join(dir, mode+".test"))
		out, err := v.run(ctx, dir, mode, "go", "test", "-c", "-x", "-mod=mod", "-vet=off", "-trimpath", "-o", mode+".test")
		if err != nil {
			return err
		}
		if statErr == nil {
			v.rebuilt += strings.Count(out, "/compile ")
		}
	}
	plain, checkCost, err := v.tests(ctx, dir)
	if err != nil {
		return err
	}
	costs, err := v.benchmarks(ctx, dir)
	if err != nil {
		return err
	}
	v.worstCheck, v.profileCosts = max(v.worstCheck, checkCost), append(v.profileCosts, costs...)
	if len(costs) == 0 {
		v.modules.Add(s.module, harness.Nanoseconds(plain), harness.Ratio(checkCost), "0", "-", "-")
	} else {
		v.modules.Add(s.module, harness.Nanoseconds(plain), harness.Ratio(checkCost),
			strconv.Itoa(len(costs)), harness.Ratio(measure.Geomean(costs)), harness.Ratio(slices.Max(costs)))
	}
	return nil
}

// turns calls f for the plain build and for mode's in each round, changing which is first.
func (v *overhead) turns(mode string, f func(watched int, mode string) error) error {
	for turn := range 2 * v.rounds {
		watched := (turn + turn/2) % 2
		if err := f(watched, []string{"", mode}[watched]); err != nil {
			return err
		}
	}
	return nil
}

func same(x float64) float64 { return x }

// tests times whole runs, so the command's own work counts.
func (v *overhead) tests(ctx context.Context, dir string) (plain, cost float64, err error) {
	var times [2][]float64
	err = v.turns("check", func(watched int, mode string) error {
		start := time.Now()
		_, err := v.run(ctx, dir, mode, "./"+mode+".test", "-test.skip=^Test_Cache_Start$") // which fails at random
		times[watched] = append(times[watched], float64(time.Since(start)))
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	return measure.Median(times[0]), measure.Median(measure.Ratios(times[1], times[0], same)), nil
}

func (v *overhead) benchmarks(ctx context.Context, dir string) (costs []float64, err error) {
	rates := [2]map[string][]float64{{}, {}}
	err = v.turns("profile", func(watched int, mode string) error {
		out, err := v.run(ctx, dir, mode, "./"+mode+".test", "-test.run=^$", "-test.bench=.", "-test.benchtime="+v.benchtime.String())
		for _, r := range parse(out) {
			rates[watched][r.name] = append(rates[watched][r.name], r.rate)
		}
		return err
	})
	for name, plain := range rates[0] {
		if len(rates[1][name]) == len(plain) {
			costs = append(costs, measure.Median(measure.Ratios(plain, rates[1][name], same)))
		}
	}
	return costs, err
}

func (v *overhead) memory(ctx context.Context, mode string) (string, error) {
	locks := "10000000"
	if v.brief {
		locks = "100000"
	}
	out, err := v.run(ctx, ".", mode, "go", "run", "-trimpath", "testdata/churn/main.go", locks)
	var tenth, all float64
	if err == nil {
		_, err = fmt.Sscanf(out, "peak %g\npeak %g", &tenth, &all)
	}
	return fmt.Sprintf("%.0f MB, %.0f MB", tenth/1024, all/1024), err // Linux counts in kB
}

// endings times a program from its last line until the command has returned.
func (v *overhead) endings(ctx context.Context) (string, error) {
	program := func(mode string) string { return filepath.Join(v.temp, mode+"ending.exe") }
	for _, mode := range []string{"", "check"} {
		if _, err := v.run(ctx, ".", mode, "go", "build", "-trimpath", "-o", program(mode), "testdata/ending/main.go"); err != nil {
			return "", err
		}
	}
	var added []string
	for _, others := range []string{"none", "idle", "busy"} {
		var times [2][]float64
		err := v.turns("check", func(watched int, mode string) error {
			out, err := v.run(ctx, ".", mode, program(mode), others)
			ended, last := time.Now().UnixNano(), int64(0)
			if err == nil {
				_, err = fmt.Sscan(out, &last)
			}
			times[watched] = append(times[watched], float64(ended-last))
			return err
		})
		if err != nil {
			return "", err
		}
		added = append(added, harness.Nanoseconds(measure.Median(times[1])-measure.Median(times[0])))
	}
	return strings.Join(added, "; "), nil
}
