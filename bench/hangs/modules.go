package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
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
func (s side) wrap(c command, schedsync string, checkFlags ...string) command {
	if s.check {
		return c.underCheck(schedsync, slices.Concat(checkFlags, s.checkFlags)...)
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
		tallies, err := s.measure(ctx, sides, o)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		failures = append(failures, err)
		t.Add(moduleRow(s.module, tallies)...)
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
		if _, err := side.wrap(goCommand(dir, "test", "-c", "-vet=off", "-o", binary), o.schedsync).output(ctx); err != nil {
			return suite{}, err
		}
		s.binaries = append(s.binaries, binary)
	}
	return s, nil
}

// measure runs the sides in turns, and returns a tally for each. A run that fails
// does not stop the others.
func (s suite) measure(ctx context.Context, sides []side, o options) ([]tally, error) {
	tallies := make([]tally, len(sides))
	var failures []error
	for run := range o.runs {
		for i, side := range sides {
			log.Printf("running %v: %v", s.module, side)
			c := command{dir: s.dir, args: append([]string{s.binaries[i], "-test.v", "-test.timeout=" + o.timeout.String()}, s.module.flags...)}
			// The tests' own time-out comes first, since it prints their stacks.
			out, err := side.wrap(c, o.schedsync, "-json").run(ctx, o.timeout+30*time.Second)
			if err == nil {
				err = errors.Join(out.save(o.out, s.module, side, run), tallies[i].add(side, out))
			}
			if err != nil {
				failures = append(failures, fmt.Errorf("%v, %v, run %d: %w", s.module, side, run+1, err))
			}
		}
	}
	return tallies, errors.Join(failures...)
}

// moduleRow lays out the tallies, of which the plain one is first.
func moduleRow(m module, tallies []tally) []string {
	plain := measure.Median(tallies[0].seconds)
	row := []string{m.name, m.version, harness.Blank}
	if plain > 0 {
		row[2] = harness.Nanoseconds(plain * 1e9)
	}
	for _, t := range tallies[1:] {
		reports := harness.Blank
		if t.reports != nil {
			reports = t.reports.String()
		}
		row = append(row, harness.Ratio(measure.Median(t.seconds)/plain), reports)
	}
	return row
}
