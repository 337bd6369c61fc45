package main

import (
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/rivals"
	"github.com/schedsync-go/schedsync/preempt"
)

// A company is what competes with a cell's goroutines for the processors.
type company struct {
	suffix     string // of the cell's name
	rivals     int    // busy processes for each CPU
	processes  int    // and more, whatever the CPUs
	bystanders measure.Bystanders
	bound      bool
}

var (
	alone        = company{}
	oneRival     = company{suffix: "/rivals=1", rivals: 1}
	twoRivals    = company{suffix: "/rivals=2", rivals: 2}
	oneProcess   = company{suffix: "/processes=1", processes: 1}
	twoProcesses = company{suffix: "/processes=2", processes: 2}
	busy         = company{suffix: "/busy", bystanders: measure.Bystanders{Count: measure.CPUs(), Slice: time.Hour}}
	yielding     = company{suffix: "/yielding", bystanders: measure.Bystanders{Count: measure.CPUs(), Slice: 500 * time.Microsecond}}
	ownThreads   = company{suffix: "/bound", bound: true}
)

// among returns each of cells in each of companies.
func among(cells []cell, companies ...company) (all []cell) {
	for _, co := range companies {
		for _, c := range cells {
			c.company = co
			all = append(all, c)
		}
	}
	return all
}

func (co company) startRivals() (stop func() error, err error) {
	return rivals.Start(co.rivals*measure.CPUs() + co.processes)
}

// beside returns w with the part of co that is in this process.
func (co company) beside(w measure.Workload) measure.Workload {
	if w.Bound = w.Bound || co.bound; co.bystanders.Count > 0 {
		w.Bystanders = co.bystanders
	}
	return w
}

// alsoBlind returns each of contenders, followed by itself with the hints off.
func alsoBlind(contenders ...contender) (all []contender) {
	for _, who := range contenders {
		all = append(all, who, contender{who.name + "-blind", who.setUp, true})
	}
	return all
}

// withoutHints makes the library believe that each goroutine has a CPU to itself.
func withoutHints() (restore func()) {
	set := func(off bool) {
		prim.SetHintsOff(off)
		preempt.Refresh()
	}
	set(true)
	return func() { set(false) }
}
