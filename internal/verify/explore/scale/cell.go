//go:build schedsync_explore

package main

import (
	"fmt"
	"time"

	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
)

// A cell is a primitive under a workload, on a machine.
type cell struct {
	Subject       string
	Shape         shape
	Procs, Rivals int
}

// A shape is what each processor repeats. The names and times are the benchmarks'.
type shape struct {
	Name            string
	Inside, Outside time.Duration
	WriteEvery      int // of a reader-writer lock's operations; 0 for never
}

var (
	tiny   = shape{Name: "tiny"}
	short  = shape{Name: "short", Inside: 25 * time.Nanosecond, Outside: 125 * time.Nanosecond}
	medium = shape{Name: "medium", Inside: 250 * time.Nanosecond, Outside: 1200 * time.Nanosecond}
	long   = shape{Name: "long", Inside: 2500 * time.Nanosecond, Outside: 2500 * time.Nanosecond}

	phase1  = shape{Name: "1µs", Outside: time.Microsecond}
	phase10 = shape{Name: "10µs", Outside: 10 * time.Microsecond}
	step4   = shape{Name: "4µs", Outside: 4 * time.Microsecond}
	step40  = shape{Name: "40µs", Outside: 40 * time.Microsecond}
	step400 = shape{Name: "400µs", Outside: 400 * time.Microsecond}
	// together has the parties of a barrier arrive by a timetable.
	together = shape{Name: "together"}
)

// mixed returns s with one write in every so many operations, or none for 0.
func mixed(s shape, every int) shape {
	s.WriteEvery = every
	s.Name += fmt.Sprintf("-w%d", every)
	return s
}

// settings are what all cells share.
type settings struct {
	Seed   uint64
	Length float64 // of a run, as a multiple of the usual
}

func (j job) machine() timed.Machine {
	return timed.Machine{Procs: j.Cell.Procs, Rivals: j.Cell.Rivals, Seed: j.How.Seed}
}

// A cost is the mean for one operation: a lock and unlock, a read section, or
// one party's wait.
type cost struct {
	Transfers, WakeUps, Membarriers float64
	NS                              float64 // between operations, over the whole machine

	// From a barrier's last arrival until the first party leaves, and the last.
	FirstOut, LastOut float64
}
