//go:build schedsync_explore

package main

import (
	"fmt"
	"slices"
	"strconv"
)

// sizes are the numbers of processors in the columns.
var sizes = []int{2, 4, 8, 16, 32, 64}

var (
	skippingLocks = []string{"mcs.SmartMutex", "mcs.HandshakeMutex", "ticket.Mutex", "rw.Mutex"}
	allLocks      = slices.Concat([]string{"Mutex", "sync.Mutex", "clh.Mutex", "mcs.Mutex"}, skippingLocks)
	barriers      = []string{"barrier.New", "barrier.NewTree"}
)

// A load is a shape of work, and the number of rivals for each CPU.
type load struct {
	shape  shape
	rivals int
}

func loads(rivals int, shapes ...shape) (all []load) {
	for _, s := range shapes {
		all = append(all, load{s, rivals})
	}
	return all
}

func (l load) String() string {
	switch l.rivals {
	case 0:
		return l.shape.Name
	case 1:
		return l.shape.Name + ", 1 rival"
	}
	return fmt.Sprintf("%s, %d rivals", l.shape.Name, l.rivals)
}

func (l load) on(procs int, subject string) cell { return cell{subject, l.shape, procs, l.rivals} }

// A figure is one number about a cell.
type figure func(c cost, procs int) float64

func throughput(c cost, _ int) float64    { return 1 / c.NS }
func nsInAll(c cost, _ int) float64       { return c.NS }
func nsOnEach(c cost, procs int) float64  { return c.NS * float64(procs) }
func transfers(c cost, _ int) float64     { return c.Transfers }
func wakeUps(c cost, _ int) float64       { return c.WakeUps }
func untilFirstOut(c cost, _ int) float64 { return c.FirstOut }
func untilLastOut(c cost, _ int) float64  { return c.LastOut }

// Tiny sections have no rivals: a time slice of them takes too long to simulate.
func scalingTables() []table {
	return []table{
		bySize("Mutex: throughput over sync's", versus("Mutex", "sync.Mutex", slices.Concat(
			loads(0, tiny, short, medium, long), loads(1, short, medium, long), loads(2, short, medium, long)))),
		bySize("RWMutex: throughput over sync's", versus("RWMutex", "sync.RWMutex", slices.Concat(
			loads(0, mixed(tiny, 0), mixed(tiny, 10000), mixed(tiny, 100), mixed(tiny, 2)),
			loads(0, mixed(medium, 0), mixed(medium, 100), mixed(medium, 2)),
			loads(1, mixed(medium, 0), mixed(medium, 100)), loads(2, mixed(medium, 100))))),
		bySize("No rivals: throughput over mcs.Mutex's", skipping(loads(0, short, medium))),
		bySize("1 rival: throughput over mcs.Mutex's", skipping(loads(1, medium))),
		bySize("Locks: ns per operation", each(allLocks, load{medium, 0}, nsInAll)),
		bySize("Locks: transfers per operation", each(allLocks, load{medium, 0}, transfers)),
		bySize("Locks: wake-ups per operation", each(allLocks, load{medium, 0}, wakeUps)),
		bySize("Reads: ns per read", each([]string{"RWMutex", "sync.RWMutex", "rcu.Domain"}, load{mixed(tiny, 0), 0}, nsOnEach)),
		bySize("Barriers: ns from last arrival to release", each(barriers, load{together, 0}, untilFirstOut)),
		bySize("Barriers: ns from last arrival until all have left", each(barriers, load{together, 0}, untilLastOut)),
		bySize("Steps: throughput over a plain loop's", steps(slices.Concat(loads(0, step4, step40, step400), loads(1, step400)))),
	}
}

func steps(loads []load) (rows []row) {
	for _, l := range loads {
		for _, subject := range []string{"parallel.Reduce", "fixed shares"} {
			rows = append(rows, ratioRow(fmt.Sprintf("%s, %v", subject, l), subject, "plain loop", l))
		}
	}
	return rows
}

func bySize(title string, rows []row) table {
	t := table{title: title, rows: rows}
	for _, procs := range sizes {
		t.columns = append(t.columns, strconv.Itoa(procs))
	}
	return t
}

// each has a row for each subject.
func each(subjects []string, l load, f figure) (rows []row) {
	for _, subject := range subjects {
		rows = append(rows, figureRow(subject, subject, l, f))
	}
	return rows
}

// versus has a row for each load.
func versus(ours, theirs string, loads []load) (rows []row) {
	for _, l := range loads {
		rows = append(rows, ratioRow(l.String(), ours, theirs, l))
	}
	return rows
}

func skipping(loads []load) (rows []row) {
	for _, l := range loads {
		for _, lock := range skippingLocks {
			rows = append(rows, ratioRow(lock+", "+l.shape.Name, lock, "mcs.Mutex", l))
		}
	}
	return rows
}

func figureRow(label, subject string, l load, f figure) row {
	var cells []cell
	for _, procs := range sizes {
		cells = append(cells, l.on(procs, subject))
	}
	return row{label, cells, func(costs map[cell]cost) (figures []float64) {
		for _, c := range cells {
			figures = append(figures, f(costs[c], c.Procs))
		}
		return figures
	}}
}

func ratioRow(label, ours, theirs string, l load) row {
	above, below := figureRow(label, ours, l, throughput), figureRow(label, theirs, l, throughput)
	return row{label, slices.Concat(above.cells, below.cells), func(costs map[cell]cost) []float64 {
		ratios := above.figures(costs)
		for i, x := range below.figures(costs) {
			ratios[i] /= x
		}
		return ratios
	}}
}
