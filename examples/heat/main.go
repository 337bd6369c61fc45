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
	medians, err := measure(c, methods, want)
	if err != nil {
		return err
	}
	report := fmt.Sprintf("%d×%d cells settle in %d steps; %d workers, GOMAXPROCS %d, median of %d runs\n\n",
		c.size, c.size, want.steps, c.workers, runtime.GOMAXPROCS(0), c.runs)
	for i, m := range methods {
		report += fmt.Sprintf("%-15s %8.1f ms %8.2f µs a step %6.2f× the speed of %s\n",
			m.name, medians[i].Seconds()*1e3, medians[i].Seconds()*1e6/float64(want.steps),
			float64(medians[0])/float64(medians[i]), methods[0].name)
	}
	_, err = fmt.Fprintf(out, "%s\nEvery run matches the serial result. Wrote %s.\n", report, c.output)
	return err
}

// measure returns each method's median time. The methods take turns, and each
// run starts with another, so that a change in the machine's load hits all.
func measure(c config, methods []method, want *plate) (medians []time.Duration, err error) {
	times := make([][]time.Duration, len(methods))
	for turn := range c.runs * len(methods) {
		i := (turn + turn/len(methods)) % len(methods)
		p := newPlate(c.size, c.workers, c.tolerance)
		runtime.GC()
		start := time.Now()
		if err := methods[i].solve(p); err != nil {
			return nil, fmt.Errorf("%s: %w", methods[i].name, err)
		}
		times[i] = append(times[i], time.Since(start))
		if p.steps != want.steps || !slices.Equal(p.now, want.now) {
			return nil, fmt.Errorf("%s differs from the serial result", methods[i].name)
		}
	}
	for _, t := range times {
		slices.Sort(t)
		medians = append(medians, t[len(t)/2])
	}
	return medians, nil
}
