package main

import (
	"errors"
	"sync"

	"github.com/schedsync-go/schedsync/barrier"
)

// A method steps a plate until it settles. All do the same arithmetic, and the
// parallel ones meet once a step.
type method struct {
	name  string
	solve func(*plate) error
}

var methods = []method{
	{"serial", solveSerially},
	{"barrier", solveWithBarrier},
	{"sync.Cond", solveWithCond},
	{"sync.WaitGroup", solveWithWaitGroup},
}

func solveSerially(p *plate) error {
	for !p.settled {
		for worker := range p.bands {
			p.relax(worker)
		}
		p.endStep()
	}
	return nil
}

func solveWithBarrier(p *plate) error {
	b := barrier.New(len(p.bands), barrier.WithAction(func() error {
		p.endStep()
		return nil
	}))
	return work(p, b.Wait)
}

func solveWithCond(p *plate) error {
	var mu sync.Mutex
	cond, arrived := sync.NewCond(&mu), 0
	return work(p, func() error {
		mu.Lock()
		step := p.steps
		if arrived++; arrived == len(p.bands) {
			arrived = 0
			p.endStep()
			mu.Unlock()
			cond.Broadcast()
			return nil
		}
		for p.steps == step {
			cond.Wait()
		}
		mu.Unlock()
		return nil
	})
}

// work gives each band a goroutine, which calls meet after each step.
func work(p *plate, meet func() error) error {
	errs := make([]error, len(p.bands))
	var wg sync.WaitGroup
	for worker := range p.bands {
		wg.Go(func() {
			var err error
			for err == nil && !p.settled {
				p.relax(worker)
				err = meet()
			}
			errs[worker] = err
		})
	}
	wg.Wait()
	return errors.Join(errs...)
}

func solveWithWaitGroup(p *plate) error {
	var wg sync.WaitGroup
	for !p.settled {
		for worker := range p.bands {
			wg.Go(func() { p.relax(worker) })
		}
		wg.Wait()
		p.endStep()
	}
	return nil
}
