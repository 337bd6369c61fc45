package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// memoryGrowth runs programs of testdata under a mode, and prints their peaks of memory.
func (w workshop) memoryGrowth(ctx context.Context, mode string, programs ...string) (harness.Target, error) {
	target := harness.Target{About: "peak memory after 10 million locks or keys, over that after 1 million", Goal: harness.EachAtMost(1.25)}
	locks := 10_000_000
	if w.brief {
		locks = 100_000
	}
	fmt.Println()
	for _, program := range programs {
		growth, err := single("memory of "+program, func() (float64, error) {
			out, err := w.run(ctx, "", mode, "go", "run", "-trimpath", "testdata/"+program+"/main.go", strconv.Itoa(locks))
			if err != nil {
				return 0, err
			}
			var tenth, all float64 // Linux counts in kB
			if _, err := fmt.Sscanf(string(out.Stdout), "peak %g\npeak %g", &tenth, &all); err != nil {
				return 0, err
			}
			fmt.Printf("Peak memory of %s under %s: %.0f MB after %d, %.0f MB after %d.\n", program, mode, tenth/1024, locks/10, all/1024, locks)
			return all / tenth, nil
		})
		if err != nil {
			return target, err
		}
		target.Cases = append(target.Cases, growth)
	}
	return target, nil
}

// An ending is a run of testdata/ending.
type ending struct {
	exit       time.Duration // from its last line until the command has returned
	collection time.Duration // of its garbage, just before
}

// exitDelays prints what check adds to the end of testdata/ending. A case's figure is that
// in milliseconds, less the collection that check needs in order to find what is stuck.
func (w workshop) exitDelays(ctx context.Context) (cases []harness.Case, err error) {
	program := func(mode string) string { return filepath.Join(w.temp, mode+"ending.exe") }
	for _, mode := range []string{"", "check"} {
		if _, err := w.run(ctx, "", mode, "go", "build", "-trimpath", "-o", program(mode), "testdata/ending/main.go"); err != nil {
			return nil, err
		}
	}
	added := func(round []ending) float64 { return float64(round[watched].exit - round[plain].exit) }
	for _, others := range []string{"no", "idle", "busy"} {
		name := "an exit beside " + others + " holders"
		trial, err := try(name, w.rounds, 2, func(side int) (ending, error) {
			mode := modeOf(side, "check")
			out, err := w.run(ctx, "", mode, program(mode), others)
			ended := time.Now()
			var collection, last int64
			if err == nil {
				_, err = fmt.Sscan(string(out.Stdout), &collection, &last)
			}
			return ending{ended.Sub(time.Unix(0, last)), time.Duration(collection)}, err
		})
		if err != nil {
			return nil, err
		}
		fmt.Printf("Check adds %s to %s.\n", harness.Nanoseconds(harness.Each(trial.First, added).Median()), name)
		cases = append(cases, trial.Case(name, func(r harness.Rounds[ending]) harness.Series {
			return harness.Each(r, func(round []ending) float64 { return (added(round) - float64(round[plain].collection)) / 1e6 })
		}))
	}
	return cases, nil
}
