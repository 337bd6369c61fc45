package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/parallel"
)

// A mishap is a way for a job to fail.
type mishap int

const (
	noMishap mishap = iota
	returnsError
	panics
	exits
	cancels
)

var errMishap = errors.New("a planned failure")

// errExited stands for a call of Goexit.
var errExited = errors.New("the goroutine ended")

func (w *worker) planMishap() mishap {
	if !w.chance(w.e.impatient) {
		return noMishap
	}
	return oneOf(w.rand, returnsError, panics, exits, cancels)
}

func (m mishap) happen(cancel func()) error {
	switch m {
	case returnsError:
		return errMishap
	case panics:
		panic(errMishap)
	case exits:
		runtime.Goexit()
	case cancels:
		cancel()
	case noMishap:
	}
	return nil
}

// explains reports whether a job with that mishap may end so. It may outrun a cancellation.
func (m mishap) explains(err error) bool {
	want := [...]error{nil, errMishap, errMishap, errExited, context.Canceled}[m]
	return errors.Is(err, want) && !errors.Is(err, barrier.ErrBroken) || m == cancels && err == nil
}

// outcomeOf calls job in a goroutine of its own, and turns a panic or Goexit into an error.
func outcomeOf(job func(ctx context.Context, cancel func()) error) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	outcome := make(chan error)
	go func() {
		err := errExited
		defer func() {
			if p, ok := recover().(error); ok {
				err = fmt.Errorf("panic: %w", p)
			}
			outcome <- err
		}()
		err = job(ctx, cancel)
	}()
	return <-outcome
}

// standIn returns a worker for one body or party, as those may not share w.
func (w *worker) standIn(seed uint64, id int) *worker {
	return &worker{e: w.e, rand: rand.New(rand.NewPCG(seed, uint64(id)))}
}

// playLoops has every worker run loops, some of which nest or fail.
func playLoops(e *episode) {
	e.together(func(w *worker) {
		for todo := e.ops; todo > 0; w.step() {
			n := skewed(w.rand, 4*todo)
			w.runLoop(n)
			todo -= 1 + n/8
		}
	})
}

func (w *worker) runLoop(n int) {
	m, unlucky, seed, nests := w.planMishap(), w.rand.IntN(n), w.rand.Uint64(), w.chance(20)
	visits := make([]int, n)
	var running atomic.Int64
	err := outcomeOf(func(ctx context.Context, cancel func()) error {
		return parallel.ForContext(ctx, n, func(lo, hi int) error {
			running.Add(1)
			defer running.Add(-1)
			visit := func(from, to int) int {
				w.standIn(seed, lo+from).pause()
				for i := lo + from; i < lo+to; i++ {
					visits[i]++
				}
				return to - from
			}
			if !nests {
				visit(0, hi-lo)
			} else if got := parallel.Reduce(hi-lo, visit, func(a, b int) int { return a + b }); got != hi-lo {
				w.e.failf("Reduce counts %d of %d items", got, hi-lo)
			}
			if lo <= unlucky && unlucky < hi {
				return m.happen(cancel)
			}
			return nil
		})
	})
	if !m.explains(err) || running.Load() != 0 || slices.Max(visits) > 1 || err == nil && slices.Min(visits) < 1 {
		w.e.failf("a loop with mishap %d ended with %v; %d bodies are running, and the visits are %v", m, err, running.Load(), visits)
	}
}

// playRun has parties leave a Run after different rounds, while one may fail.
func playRun(e *episode) {
	director := e.workers[0]
	m, unlucky := director.planMishap(), e.rand.IntN(e.goroutines)
	steps, quota, rounds := make([]int, e.goroutines), make([]int, e.goroutines), 0
	for i := range quota {
		quota[i] = oneOf(e.rand, e.ops, e.rand.IntN(e.ops+1))
	}
	action := barrier.WithAction(func() error {
		rounds++
		for i, got := range steps {
			if got != min(quota[i], rounds) {
				e.failf("in round %d, party %d of quota %d has taken %d steps", rounds, i, quota[i], got)
			}
		}
		return nil
	})
	err := outcomeOf(func(ctx context.Context, cancel func()) error {
		return barrier.Run(ctx, e.goroutines, func(_ context.Context, p *barrier.Party) error {
			id := p.Index()
			for w := e.workers[id]; steps[id] < quota[id]; w.step() {
				w.pause()
				steps[id]++
				if err := p.Wait(); err != nil {
					return err
				}
			}
			if id == unlucky {
				return m.happen(cancel)
			}
			return nil
		}, action, barrier.WithParking(e.parking))
	})
	if !m.explains(err) || err == nil && rounds != slices.Max(quota) {
		e.failf("a Run with mishap %d ended with %v after %d rounds; the quotas are %v", m, err, rounds, quota)
	}
}
