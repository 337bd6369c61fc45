// Cg runs CG, the conjugate-gradient kernel of the NAS Parallel Benchmarks (Bailey and others,
// NASA), with plain loops and with package parallel. It checks each result against the published
// one, and prints both times.
//
// The kernel is over a thousand loops, each of which needs the one before. They take from
// a microsecond to a few milliseconds.
//
//	go run ./examples/cg -class A
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/internal/nas"
)

func main() {
	class := flag.String("class", "W", "size of the problem: S, W or A")
	runs := flag.Int("runs", 3, "runs of each method, of which the median counts")
	flag.Parse()
	c, err := choose(*class, *runs, flag.Args())
	if err == nil {
		err = run(c, *runs, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "cg:", err)
		os.Exit(1)
	}
}

func choose(class string, runs int, args []string) (nas.Class, error) {
	if len(args) > 0 {
		return nas.Class{}, fmt.Errorf("unexpected argument %q (-h lists the flags)", args[0])
	}
	if runs < 1 {
		return nas.Class{}, errors.New("-runs must be at least 1")
	}
	for _, c := range []nas.Class{nas.S, nas.W, nas.A} {
		if strings.EqualFold(class, c.Name) {
			return c, nil
		}
	}
	return nas.Class{}, fmt.Errorf("-class must be S, W or A, not %q", class)
}

// run lets the methods take turns, and prints their times.
func run(c nas.Class, runs int, out io.Writer) error {
	a, methods := c.Matrix(), []method{plainLoops, parallelLoops}
	results := make([]float64, len(methods))
	var times harness.Rounds[time.Duration]
	err := times.Play(runs, len(methods), func(i int) (time.Duration, error) {
		start := time.Now()
		if results[i] = zeta(c, a, methods[i]); !c.Verifies(results[i]) {
			return 0, fmt.Errorf("%s: zeta is %.13f, but should be %.13f", methods[i].name, results[i], c.Zeta)
		}
		return time.Since(start), nil
	})
	if err != nil {
		return err
	}
	report := fmt.Sprintf("Class %s: %d unknowns; GOMAXPROCS %d, median of %d runs\n\n", c.Name, c.N, runtime.GOMAXPROCS(0), runs)
	for i, m := range methods {
		report += fmt.Sprintf("%-10s  zeta %.13f %9.1f ms  %v the speed of a plain loop\n", m.name, results[i],
			times.Figures(i, time.Duration.Seconds).Median()*1e3, times.Ratios(0, i, time.Duration.Seconds))
	}
	_, err = fmt.Fprintf(out, "%s\nEvery run matches the published zeta, %v.\n", report, c.Zeta)
	return err
}
