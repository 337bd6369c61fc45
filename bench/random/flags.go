package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/chart"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
)

// options is a checked command line.
type options struct {
	seed             uint64
	count            int
	only             []int
	match            *regexp.Regexp
	rounds           int
	window           time.Duration
	control, verbose bool
	list, quick      bool
	plot             string
}

// parseFlags checks args. For -h it writes to usage and returns [flag.ErrHelp].
func parseFlags(args []string, usage io.Writer) (options, error) {
	var o options
	fs := flag.NewFlagSet("random", flag.ContinueOnError)
	fs.SetOutput(io.Discard) // the caller reports errors
	fs.Uint64Var(&o.seed, "seed", 0, "`seed` of the workloads (default: a fresh one)")
	fs.IntVar(&o.count, "n", 200, "`number` of workloads")
	fs.Func("only", "run just the workloads with these comma-separated `numbers`; implies -v", o.parseOnly)
	fs.Func("match", "of the workloads drawn, run those whose description matches `regexp`", func(s string) (err error) {
		o.match, err = regexp.Compile(s)
		return err
	})
	fs.IntVar(&o.rounds, "rounds", 3, "rounds of the first measurement; suspects get more")
	fs.DurationVar(&o.window, "time", 20*time.Millisecond, "`duration` of a run in the first measurement; suspects get longer")
	fs.BoolVar(&o.control, "control", false, "run sync against itself")
	fs.BoolVar(&o.verbose, "v", false, "print every workload")
	fs.BoolVar(&o.list, "list", false, "print the workloads without running them")
	fs.BoolVar(&o.quick, "quick", false, "do not measure suspects again, and so judge no target")
	fs.StringVar(&o.plot, "plot", "", "draw the sorted ratios in `file` (.svg or .png)")

	switch err := fs.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fs.SetOutput(usage)
		fs.Usage()
		return o, err
	case err != nil:
		return o, err
	case fs.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", fs.Arg(0))
	case o.count < 1 || o.rounds < 1:
		return o, errors.New("-n and -rounds must be at least 1")
	case o.window < time.Millisecond:
		return o, errors.New("-time must be at least 1ms")
	case o.only != nil && o.seed == 0:
		return o, errors.New("-only needs the -seed that gave those numbers")
	}
	if err := chart.CheckFile(o.plot); err != nil {
		return o, fmt.Errorf("-plot %s: %w", o.plot, err)
	}
	if o.seed == 0 {
		o.seed = 1 + rand.Uint64N(999_999)
	}
	return o, nil
}

func (o *options) parseOnly(list string) error {
	o.verbose = true
	for field := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(field)
		if err != nil || n < 1 {
			return fmt.Errorf("%q is not the number of a workload", field)
		}
		o.only = append(o.only, n)
	}
	return nil
}

// ours returns the side that is compared with sync.
func (o options) ours() scenario.Side {
	if o.control {
		return scenario.Sync
	}
	return scenario.Schedsync
}

// cancellable returns, for each of trials that passes contexts to locks, the same workload
// against the peer whose waits can be cancelled too.
func (o options) cancellable(trials []*trial) (against []*trial) {
	for _, t := range trials {
		if t.spec.Context && !t.spec.Kind.UsesCond() && !o.control {
			against = append(against, &trial{number: t.number, spec: t.spec, ours: t.ours, peer: scenario.Semaphore})
		}
	}
	return against
}

// trials returns the workloads that o selects.
func (o options) trials() []*trial {
	numbers := o.only
	if numbers == nil {
		for n := range o.count {
			numbers = append(numbers, n+1)
		}
	}
	var trials []*trial
	for _, n := range numbers {
		if spec := draw(o.seed, n); o.match == nil || o.match.MatchString(spec.String()) {
			trials = append(trials, &trial{number: n, spec: spec, ours: o.ours(), peer: scenario.Sync})
		}
	}
	return trials
}
