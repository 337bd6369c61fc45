// Oversubscribed shows why a queue lock must mind the scheduler. It runs the
// same work on a plainly spinning FIFO lock and on the eight queue locks of
// schedsync, with ever more goroutines for each CPU, and then beside busy processes,
// which it starts and ends. It takes about 10 seconds:
//
//	go run ./examples/oversubscribed
//
// The spinning lock does well while each goroutine has a CPU to itself, which on
// a busy machine none has. Beyond that the lock goes to a goroutine that is not
// running, and the others spin away their time slices until that one runs again.
// The other locks put waiters to sleep, or skip those that are not running. Beside
// one rival for each CPU they should keep about half their speed, and beside two a third.
//
// Each figure is the median of three short runs. For figures to rely on, use the bench module.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/internal/verify/rivals"
	"github.com/schedsync-go/schedsync/preempt"
)

// A load is a column of the table. Its figures are for each CPU.
type load struct{ goroutines, rivals int }

var loads = []load{{1, 0}, {4, 0}, {16, 0}, {1, 1}, {1, 2}}

const rounds = 3

func main() {
	rivals.RunIfChild()
	if len(os.Args) > 1 {
		fmt.Fprintln(os.Stderr, "usage: oversubscribed (it takes no arguments, and heeds GOMAXPROCS)")
		os.Exit(2)
	}
	if err := compare(os.Stdout, contenders, preempt.Refresh().Processors(), 60*time.Millisecond); err != nil {
		fmt.Fprintln(os.Stderr, "oversubscribed:", err)
		os.Exit(1)
	}
}

// compare gives each lock some runs of about d under each load, and prints the table.
// Rivals come last, as the locks go on expecting them for a moment after they end.
func compare(out io.Writer, locks []contender, cpus int, d time.Duration) error {
	columns := make([]harness.Rounds[int], len(loads))
	for i, load := range loads {
		var err error
		if columns[i], err = load.measure(locks, cpus, d); err != nil {
			return err
		}
	}
	text := fmt.Sprintf("Critical sections a second: medians of %d runs. Usable CPUs: %d.\n\n", rounds, cpus)
	text += row("goroutines per CPU", "", func(i int) string { return strconv.Itoa(loads[i].goroutines) })
	text += row("rivals per CPU", "", func(i int) string { return strconv.Itoa(loads[i].rivals) }) + "\n"
	for j, c := range locks {
		rates := func(i int) harness.Series {
			return columns[i].Figures(j, func(rate int) float64 { return float64(rate) })
		}
		text += row(c.name, c.waiters, func(i int) string { return grouped(int(rates(i).Median())) })
		text += row("", "range, millions", func(i int) string { return fmt.Sprintf("%.1f–%.1f", rates(i).Min()/1e6, rates(i).Max()/1e6) })
	}
	_, err := io.WriteString(out, text+"\nNo run lost an update.\n")
	return err
}

// measure returns the rates of the locks under the load.
func (ld load) measure(locks []contender, cpus int, d time.Duration) (rates harness.Rounds[int], err error) {
	stop, err := rivals.Start(ld.rivals * cpus)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stop()) }()
	err = rates.Play(rounds, len(locks), func(i int) (int, error) {
		rate, err := measure(locks[i].newLock(), ld.goroutines*cpus, d)
		if err != nil {
			return 0, fmt.Errorf("%s with %d goroutines: %w", locks[i].name, ld.goroutines*cpus, err)
		}
		return rate, nil
	})
	return rates, err
}

// row returns a line of the table, with one cell for each load.
func row(name, waiters string, cell func(i int) string) string {
	line := fmt.Sprintf("%-21s%-16s", name, waiters)
	for i := range loads {
		line += fmt.Sprintf("%11s", cell(i))
	}
	return line + "\n"
}

// grouped returns n with commas between the thousands.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
