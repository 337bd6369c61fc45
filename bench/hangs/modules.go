package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A side is a way to build and run a module's tests.
type side struct {
	name       string
	check      bool
	checkFlags []string
}

func (s side) String() string { return s.name }

var (
	plainSide    = side{name: "plain"}
	checkedSides = []side{{"check", true, nil}, {"strict", true, []string{"-strict"}}}
)

// wrap returns c under check, if s needs that.
func (s side) wrap(c scratch.Command, schedsync string, checkFlags ...string) scratch.Command {
	if s.check {
		return c.Under(schedsync, "check", slices.Concat(checkFlags, s.checkFlags)...)
	}
	return c
}

// A suite is a module's tests, built for each side.
type suite struct {
	module   module
	dir      string
	binaries []string
}

// compareModules prints what check costs each module's tests, and what it reports.
func compareModules(ctx context.Context, temp string, o options) error {
	selected, err := selectModules(o)
	if err != nil {
		return err
	}
	sides := append([]side{plainSide}, matching(checkedSides, o.tools)...)
	var suites []suite
	for _, m := range selected {
		log.Printf("building %v", m)
		s, err := buildSuite(ctx, temp, m, sides, o)
		if err != nil {
			return fmt.Errorf("building %v: %w", m, err)
		}
		suites = append(suites, s)
	}

	t := table.Table{Header: []string{"module", "version", "plain"}, Labels: 2}
	for _, s := range sides[1:] {
		t.Header = append(t.Header, s.name, s.name+" reports")
	}
	var failures []error
	for _, s := range suites {
		times, tallies, err := s.measure(ctx, sides, o)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		failures = append(failures, err)
		t.Add(moduleRow(s.module, times, tallies)...)
	}
	fmt.Print("\n", t.Render(o.style))
	return errors.Join(failures...)
}

func buildSuite(ctx context.Context, temp string, m module, sides []side, o options) (suite, error) {
	dir, err := m.fetch(ctx)
	if err != nil {
		return suite{}, err
	}
	s := suite{module: m, dir: dir}
	for _, side := range sides {
		binary := filepath.Join(temp, m.name+"."+side.name+".test")
		if _, err := side.wrap(scratch.Go(dir, "test", "-c", "-vet=off", "-o", binary), o.schedsync).Output(ctx); err != nil {
			return suite{}, err
		}
		s.binaries = append(s.binaries, binary)
	}
	return s, nil
}

// measure returns the sides' times and a tally of each one's reports. A run that fails
// does not stop the others.
func (s suite) measure(ctx context.Context, sides []side, o options) (times harness.Rounds[float64], tallies []tally, failures error) {
	tallies = make([]tally, len(sides))
	err := times.Play(o.runs, len(sides), func(i int) (float64, error) {
		side, run := sides[i], len(times)
		log.Printf("running %v: %v", s.module, side)
		c := scratch.Command{Dir: s.dir, Args: append([]string{s.binaries[i], "-test.v", "-test.timeout=" + o.timeout.String()}, s.module.flags...)}
		// The tests' own time-out comes first, since it prints their stacks.
		out, err := side.wrap(c, o.schedsync, "-json").Run(ctx, o.timeout+30*time.Second)
		if err == nil {
			err = errors.Join(save(out, o.out, s.module, side, run), tallies[i].add(side, out))
		}
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%v, %v, run %d: %w", s.module, side, run+1, err))
			return math.NaN(), ctx.Err()
		}
		return float64(out.Elapsed), nil
	})
	return times, tallies, errors.Join(failures, err)
}

// moduleRow lays out the sides, of which the plain one is first. The times are in
// nanoseconds, or NaN for a run that failed.
func moduleRow(m module, times harness.Rounds[float64], tallies []tally) []string {
	row := []string{m.name, m.version, harness.Nanoseconds(times.Figures(0, harness.Itself).Median())}
	for i := 1; i < len(tallies); i++ {
		reports := harness.Blank
		if tallies[i].reports != nil {
			reports = tallies[i].reports.String()
		}
		row = append(row, times.Ratios(i, 0, harness.Itself).String(), reports)
	}
	return row
}
