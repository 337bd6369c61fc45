// Torture looks for faults in schedsync on the machine that runs it.
//
//	go run ./cmd/torture -for 30m
//
// It runs every primitive in short episodes, under cancellation, GOMAXPROCS
// changes, garbage collection, profiling and thread-bound goroutines. All
// goroutines of an episode must finish before the next begins, so later traffic
// cannot hide a lost wake-up. If an invariant fails or an episode stands still,
// it prints the episode, the primitive's fields and all stacks, and exits with
// status 1.
//
// At the end it counts the rare events that a caller can see. To count the rare
// paths inside the library too, run it from the module's root with
//
//	go run -cover -covermode=atomic -coverpkg=./... ./cmd/torture
//
// That does not replace a plain run: each counter is a fence, and would hide a
// missing one.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"time"
)

const (
	exitFault = 1
	exitUsage = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process
	os.Exit(command(ctx, os.Args[1:], subjects(), os.Stdout, os.Stderr))
}

// command runs the program until its time is up or ctx is done, and returns its
// exit status.
func command(ctx context.Context, args []string, all []subject, stdout, stderr io.Writer) int {
	o, err := parse(args, all, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		printf(stderr, "torture: %v\nRun with -h for usage.\n", err)
		return exitUsage
	}
	r := newRun(o, stdout)
	if f := r.torture(ctx); f != nil {
		f.dump(stderr)
		return exitFault
	}
	r.summarize()
	if err := reportPaths(stdout); err != nil {
		printf(stderr, "torture: cannot count the library's rare paths: %v\n", err)
	}
	printf(stdout, "\nPASS: %s\n", r.totals())
	return 0
}

type options struct {
	duration, watchdog time.Duration
	seed               uint64
	subjects           []subject
}

func parse(args []string, all []subject, help io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("torture", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.DurationVar(&o.duration, "for", 10*time.Second, "how long to run; each subject gets at least one episode")
	flags.DurationVar(&o.watchdog, "watchdog", 30*time.Second,
		fmt.Sprintf("how long an episode may stand still; %d times that while goroutines can run", busyAllowance))
	flags.Uint64Var(&o.seed, "seed", 0, "repeats a run's episodes, though not their timing; 0 picks one")
	only := flags.String("only", "", "run only the subjects that match this `regexp`")
	err = flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		printf(help, "Usage: torture [flags]\n\nLooks for faults in schedsync on this machine.\n\n")
		flags.SetOutput(help)
		flags.PrintDefaults()
		printf(help, "\nSubjects:\n%s\n", names(all))
		return o, err
	case err != nil:
		return o, err
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q: there are only flags, such as -for 30m", flags.Arg(0))
	case o.duration <= 0:
		return o, fmt.Errorf("-for must be positive, not %v", o.duration)
	case o.watchdog < tick:
		return o, fmt.Errorf("-watchdog must be at least %v, not %v", tick, o.watchdog)
	}
	for o.seed == 0 {
		o.seed = uint64(rand.Uint32())
	}
	o.subjects, err = choose(all, *only)
	return o, err
}

func choose(all []subject, pattern string) (chosen []subject, err error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-only: %w", err)
	}
	for _, s := range all {
		if re.MatchString(s.name) {
			chosen = append(chosen, s)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("-only %q matches none of the subjects:\n%s", pattern, names(all))
	}
	return chosen, nil
}

func names(all []subject) string {
	lines := make([]string, len(all))
	for i, s := range all {
		lines[i] = "  " + s.name
	}
	return strings.Join(lines, "\n")
}

// printf ignores write errors: the exit status carries the verdict.
func printf(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }
