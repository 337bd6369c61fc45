// Random looks for workloads on which schedsync loses to sync.
//
// It draws them from a seed, log-uniformly in each dimension. The two sides
// take turns, and a ratio is the median of the rounds' ratios. A workload below
// 0.95× is measured again, with more and longer rounds. One that stays below
// 0.9× is a loss, and is printed with the command that replays it. Nothing else
// should run meanwhile.
//
// The worst ratio and the mean have targets, and a miss gives exit status 1. For a
// missed mean, all workloads are first measured again. With -quick or -control there
// are no targets, and with -only or -match none for the mean.
//
//	go run ./random                           # 200 fresh workloads
//	go run ./random -seed 7 -only 17,45 -rounds 9 -time 100ms
//	go run ./random -n 1000 -match 'rwmutex.*context' -v
//	go run ./random -control                  # sync against itself: the noise
//	go run ./random -plot random.svg
//
// Workloads that pass contexts to locks then run again, against what a program would need in
// order to cancel: x/sync's semaphore, of which a reader takes one permit and a writer all.
//
// Averages come from the first measurement alone, since repeating only the low
// ratios would raise them. The worst ratio, the counts and the plot come from
// the latest. Waits come from separate runs, as reading the clock slows a lock.
//
// A description has these words:
//
//	g=N             goroutines
//	locks=N         long-lived locks, one of which each operation picks
//	per-request=N   instead, each request has a new lock and N goroutines on it
//	nested=N        the holder also takes one of N further locks
//	in, out         work inside and outside the lock
//	p=Nx            GOMAXPROCS over the CPUs
//	write=1/N       the share of writes
//	cap, producers  a queue's capacity, and how many of its goroutines fill it
//	yield=1/N       how often the holder yields; likewise block, sleep, syscall
//	bound           goroutines are locked to threads
//	context         schedsync's calls take a context; sync's stay plain
//	bursts          requests arrive together; throughput leaves out the gaps
//	ops=N           times that each goroutine of a request takes a lock
//	profile=1/N     the mutex profile is on
//	bystanders=NxT  N other goroutines compute, and yield after each T
//
// Where there are requests, an operation is a request and its wait is its
// response time. CPU time is the process's, so it is left out of the averages
// where bystanders compute; their progress is given instead.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func main() {
	log.SetFlags(0)
	opts, err := parseFlags(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		log.Printf("random: %v\nRun with -h for usage.", err)
		os.Exit(2)
	}
	if err := search(opts, os.Stdout, log.Default()); err != nil {
		log.Fatalf("random: %v", err)
	}
}

// search measures the selected workloads and reports on them. A missed target is
// an error, and so is a lock that stalls or does not exclude.
func search(o options, w io.Writer, progress *log.Logger) error {
	out := log.New(w, "", 0)
	trials := o.trials()
	if len(trials) == 0 {
		return fmt.Errorf("-match %q matches none of the workloads of seed %d", o.match, o.seed)
	}
	out.Printf("%s\nSeed %d: %d workloads, %s against sync.", measure.Machine(), o.seed, len(trials), o.ours().Name)
	if o.list {
		for _, t := range trials {
			out.Printf("#%d %v", t.number, t.spec)
		}
		return nil
	}
	measure.WarmProcess()
	trials, goals, failures := compare(o, trials, out, progress)
	if o.plot != "" && len(trials) > 0 {
		failures = errors.Join(failures, plotRatios(o, trials))
	}
	if again := o.cancellable(trials); len(again) > 0 {
		progress.Printf("measuring %d workloads against the semaphore", len(again))
		_, more, err := compare(o, again, out, progress)
		goals, failures = append(goals, more...), errors.Join(failures, err)
	}
	if o.quick || o.control || failures != nil {
		return failures
	}
	verdicts, err := harness.Judge(goals, progress)
	out.Print(table.Verdicts(verdicts, table.PlainText))
	return err
}

// compare measures trials and reports on them. It returns those that ran, their targets,
// and the errors of the rest.
func compare(o options, trials []*trial, out, progress *log.Logger) (ran []*trial, goals []harness.Target, failures error) {
	for i, t := range trials {
		if err := t.survey(o); err != nil {
			failures = errors.Join(failures, err)
			continue
		}
		if ran = append(ran, t); o.verbose {
			out.Print(t.details())
		}
		if (i+1)%50 == 0 {
			progress.Printf("%d of %d measured", i+1, len(trials))
		}
	}
	if len(ran) == 0 {
		return nil, nil, failures
	}
	worst, mean := targets(o, ran)
	if !o.quick {
		// This only measures the suspects again, for the report. The verdict comes last.
		if _, err := harness.Judge([]harness.Target{worst}, progress); !errors.Is(err, harness.ErrMissed) {
			failures = errors.Join(failures, err)
		}
		for _, t := range ran {
			if o.verbose && t.speedUp() < suspectBelow {
				out.Print(t.details())
			}
		}
	}
	out.Print(report(o, ran))
	return ran, []harness.Target{worst, mean}, failures
}
