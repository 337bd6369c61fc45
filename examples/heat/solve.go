package main

import (
	"context"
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
	endStep := barrier.WithAction(func() error {
		p.endStep()
		return nil
	})
	return barrier.Run(context.Background(), len(p.bands), func(_ context.Context, party *barrier.Party) error {
		for !p.settled {
			p.relax(party.Index())
			if err := party.Wait(); err != nil {
				return err
			}
		}
		return nil
	}, endStep)
}

func solveWithCond(p *plate) error {
	var mu sync.Mutex
	cond, arrived := sync.NewCond(&mu), 0
	meet := func() {
		mu.Lock()
		step := p.steps
		if arrived++; arrived == len(p.bands) {
			arrived = 0
			p.endStep()
			mu.Unlock()
			cond.Broadcast()
			return
		}
		for p.steps == step {
			cond.Wait()
		}
		mu.Unlock()
	}
	var wg sync.WaitGroup
	for worker := range p.bands {
		wg.Go(func() {
			for !p.settled {
				p.relax(worker)
				meet()
			}
		})
	}
	wg.Wait()
	return nil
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
