// Heat lets a plate with a heater and a cooler settle, and draws the result.
//
// Each step of the stencil takes microseconds and needs all of the step before,
// so the workers spend much of their time meeting. The program times three ways
// to meet: a barrier, a sync.Cond, and new goroutines under a sync.WaitGroup for
// each step. All must reach the serial result, bit for bit.
//
//	go run ./examples/heat -size 96 -workers 8 -o heat.png
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

type config struct {
	size, workers, runs int
	tolerance           float64
	output              string
	args                []string // what follows the flags
}

func main() {
	var c config
	flag.IntVar(&c.size, "size", 96, "cells along each side of the plate")
	flag.IntVar(&c.workers, "workers", runtime.GOMAXPROCS(0), "goroutines that share the plate")
	flag.IntVar(&c.runs, "runs", 5, "runs of each method, of which the median counts")
	flag.Float64Var(&c.tolerance, "tolerance", 1e-6, "stop once no cell changes by this much in a step")
	flag.StringVar(&c.output, "o", "heat.png", "path of the picture")
	flag.Parse()
	c.args = flag.Args()
	if err := run(c, methods, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "heat:", err)
		os.Exit(1)
	}
}

func (c config) check() error {
	switch {
	case len(c.args) > 0:
		return fmt.Errorf("unexpected argument %q (-h lists the flags)", c.args[0])
	case c.size < 8 || c.size > 4096:
		return errors.New("-size must be from 8 to 4096")
	case c.workers < 1 || c.workers > c.size:
		return errors.New("-workers must be from 1 to -size")
	case c.runs < 1:
		return errors.New("-runs must be at least 1")
	case c.tolerance >= 1e-12: // below this, rounding may keep the plate from settling
		return nil
	default: // also NaN
		return errors.New("-tolerance must be at least 1e-12")
	}
}

func run(c config, methods []method, out io.Writer) error {
	if err := c.check(); err != nil {
		return err
	}
	want := newPlate(c.size, 1, c.tolerance)
	if err := solveSerially(want); err != nil {
		return err
	}
	if err := writePNG(c.output, want); err != nil {
		return err
	}
	var times harness.Rounds[time.Duration]
	err := times.Play(c.runs, len(methods), func(i int) (time.Duration, error) { return measure(c, methods[i], want) })
	if err != nil {
		return err
	}
	report := fmt.Sprintf("%d×%d cells settle in %d steps; %d workers, GOMAXPROCS %d, median of %d runs\n\n",
		c.size, c.size, want.steps, c.workers, runtime.GOMAXPROCS(0), c.runs)
	for i, m := range methods {
		seconds := times.Figures(i, time.Duration.Seconds).Median()
		report += fmt.Sprintf("%-15s %8.1f ms %8.2f µs a step  %v the speed of %s\n",
			m.name, seconds*1e3, seconds*1e6/float64(want.steps), times.Ratios(0, i, time.Duration.Seconds), methods[0].name)
	}
	_, err = fmt.Fprintf(out, "%s\nEvery run matches the serial result. Wrote %s.\n", report, c.output)
	return err
}

// measure returns the time that m takes to settle a new plate, which must then equal want.
func measure(c config, m method, want *plate) (time.Duration, error) {
	p := newPlate(c.size, c.workers, c.tolerance)
	runtime.GC()
	start := time.Now()
	if err := m.solve(p); err != nil {
		return 0, fmt.Errorf("%s: %w", m.name, err)
	}
	took := time.Since(start)
	if p.steps != want.steps || !slices.Equal(p.now, want.now) {
		return 0, fmt.Errorf("%s differs from the serial result", m.name)
	}
	return took, nil
}
