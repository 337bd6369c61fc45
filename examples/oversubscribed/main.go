// Oversubscribed shows why a queue lock must mind the scheduler. It runs the
// same work on a plainly spinning FIFO lock and on the eight queue locks of
// schedsync, with ever more goroutines for each CPU. It takes about 4 seconds:
//
//	go run ./examples/oversubscribed
//
// The spinning lock does well while each goroutine has a CPU to itself, which on
// a busy machine none has. Beyond that the lock goes to a goroutine that is not
// running, and the others spin away their time slices until that one runs again.
// The other locks put waiters to sleep, or skip those that are not running.
//
// Each figure is one short run. For figures to rely on, use the bench module.
package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/preempt"
)

// loads are the goroutines for each CPU, one for each column.
var loads = []int{1, 4, 16}

func main() {
	if len(os.Args) > 1 {
		fmt.Fprintln(os.Stderr, "usage: oversubscribed (it takes no arguments, and heeds GOMAXPROCS)")
		os.Exit(2)
	}
	if err := compare(os.Stdout, contenders, preempt.Refresh().Processors(), 120*time.Millisecond); err != nil {
		fmt.Fprintln(os.Stderr, "oversubscribed:", err)
		os.Exit(1)
	}
}

// compare gives each lock a run of about d under each load, and prints its row
// as soon as that is known.
func compare(out io.Writer, locks []contender, cpus int, d time.Duration) error {
	text := fmt.Sprintf("Critical sections a second. Usable CPUs: %d.\n\n", cpus)
	text += row("", "", func(int) string { return "goroutines" })
	text += row("lock", "waiters", func(i int) string { return fmt.Sprint(loads[i], " per CPU") })
	if _, err := io.WriteString(out, text); err != nil {
		return err
	}
	for _, c := range locks {
		rates := make([]int, len(loads))
		for i, load := range loads {
			var err error
			if rates[i], err = measure(c.newLock(), load*cpus, d); err != nil {
				return fmt.Errorf("%s with %d goroutines: %w", c.name, load*cpus, err)
			}
		}
		if _, err := io.WriteString(out, row(c.name, c.waiters, func(i int) string { return grouped(rates[i]) })); err != nil {
			return err
		}
	}
	_, err := io.WriteString(out, "\nNo run lost an update.\n")
	return err
}

// row returns a line of the table, with one cell for each load.
func row(name, waiters string, cell func(i int) string) string {
	line := fmt.Sprintf("%-21s%-16s", name, waiters)
	for i := range loads {
		line += fmt.Sprintf("%13s", cell(i))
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
