// Bench measures schedsync beside its peers and checks its performance targets.
//
// Contenders take turns in one process, in an order that rotates from round to
// round. Each ratio is the median of the rounds' ratios, so that a machine
// whose speed drifts affects both sides alike. Nothing else should run
// meanwhile.
//
// The cells of a missed target are measured again, with more rounds. If the miss
// stands, the exit status is 1. The other tables show the first measurement.
//
//	go run .                                  # the mutex grid
//	go run . -suite all -markdown             # every suite, as Markdown
//	go run . -cells 'tiny/.*p=1x' -locks schedsync -rounds 9 -quick
//	go run . -plot mutex.svg
//
// The command in the directory random draws its workloads from a seed instead.
//
// A cell's name, such as short/g=8/p=4x, gives its shape of work, its number of
// goroutines, and GOMAXPROCS as a multiple of the CPUs. To measure on fewer
// CPUs, restrict the process's affinity, for instance with taskset. A last part,
// if any, says what else is going on:
//
//	rivals=N   N busy processes for each CPU, which the benchmark starts and ends
//	processes=N  N of them in all
//	busy       a goroutine for each CPU that computes until it is preempted
//	yielding   the same, but each yields every 500 µs
//	bound      each goroutine has a thread of its own
//
// A contender whose name ends in -blind runs with the hints of package preempt off.
//
// The columns are:
//
//	ops/s       operations a second, over all goroutines
//	ratio       throughput over the peer's; above 1 is faster
//	spread      the lowest and highest ratio of any round
//	CPU/op      the process's user and system time for one operation
//	others      the CPUs' worth of work that the busy goroutines got done
//	in time     the share of calls with a deadline that got the lock
//	p50 wait    a percentile of the single waits, to within an eighth
//	max wait    the longest of them
//	ratio       after a wait: that wait over the peer's; below 1 is better
//
// Where every call would be timed, waits come from separate runs, as reading
// the clock slows a lock down. Only suites with a target for waits repeat those
// runs in every round.
//
// The same cells are ordinary benchmarks too:
//
//	go test -run '^$' -bench Suite/mutex -count 6 > mutex.txt
//	benchstat -col /lock mutex.txt
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/schedsync-go/schedsync/bench/internal/httpprobe"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/internal/verify/rivals"
)

func main() {
	log.SetFlags(0)
	httpprobe.RunIfChild()
	rivals.RunIfChild()
	opts, err := parseFlags(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		log.Printf("bench: %v\nRun with -h for usage.", err)
		os.Exit(2)
	}
	if err := bench(opts, os.Stdout, log.Default()); err != nil {
		log.Fatalf("bench: %v", err)
	}
}

// bench measures the selected suites, reporting each as it ends.
// A missed target is an error, once all suites have run.
func bench(opts options, out io.Writer, progress *log.Logger) error {
	if _, err := fmt.Fprintln(out, measure.Machine()); err != nil {
		return err
	}
	var misses error
	for i, sel := range opts.selections {
		if s := sel.suite; s.lacks != "" {
			if _, err := fmt.Fprintf(out, "\nSuite %s is left out: %s.\n", s.name, s.lacks); err != nil {
				return err
			}
			continue
		}
		res, err := sel.run(progress)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(out, res.report(opts.style)); err != nil {
			return err
		}
		if i == 0 && opts.plot != "" {
			if err := res.plot(opts.plot); err != nil {
				return fmt.Errorf("drawing the plot: %w", err)
			}
		}
		if opts.quick {
			continue
		}
		verdicts, err := harness.Judge(res.targets(), progress)
		if errors.Is(err, harness.ErrMissed) {
			misses = errors.Join(misses, fmt.Errorf("suite %s: %w", sel.suite.name, err))
		} else if err != nil {
			return err
		}
		if _, err := io.WriteString(out, table.Verdicts(verdicts, opts.style)); err != nil {
			return err
		}
	}
	return misses
}
