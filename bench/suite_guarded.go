package main

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A stock is a bounded queue that keeps only its length.
type stock struct {
	items, capacity int
	closed          bool
}

// A boundedQueue's calls return at once when it has been closed.
type boundedQueue interface {
	put()
	take()
	close()
}

type whenQueue struct{ schedsync.Guarded[stock] }

func (q *whenQueue) put() {
	_ = q.When(context.Background(), // fails only once its context is done
		func(s *stock) bool { return s.items < s.capacity || s.closed }, func(s *stock) { s.items++ })
}

func (q *whenQueue) take() {
	_ = q.When(context.Background(), func(s *stock) bool { return s.items > 0 || s.closed }, func(s *stock) { s.items-- })
}

func (q *whenQueue) close() { q.Do(func(s *stock) { s.closed = true }) }

// A condQueue broadcasts on one Cond, or signals the right one of two.
type condQueue struct {
	mu              sync.Mutex
	filled, drained *sync.Cond
	stock
}

func (q *condQueue) put() {
	q.mu.Lock()
	for q.items == q.capacity && !q.closed {
		q.drained.Wait()
	}
	q.items++
	q.mu.Unlock()
	q.notify(q.filled)
}

func (q *condQueue) take() {
	q.mu.Lock()
	for q.items == 0 && !q.closed {
		q.filled.Wait()
	}
	q.items--
	q.mu.Unlock()
	q.notify(q.drained)
}

func (q *condQueue) notify(c *sync.Cond) {
	if q.filled == q.drained {
		c.Broadcast()
	} else {
		c.Signal()
	}
}

func (q *condQueue) close() {
	q.mu.Lock()
	q.closed = true
	q.mu.Unlock()
	q.filled.Broadcast()
	q.drained.Broadcast()
}

func queueContender(name string, newQueue func(capacity int) boundedQueue) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		q, steps := newQueue(c.shape.spec.Capacity), measure.StepsFor(c.shape.outside)
		loop := func(p measure.Phase, waits *measure.WaitLog) (ops uint64) {
			step := q.take
			if n := c.shape.spec.Producers; n == 0 && p.Worker()%2 == 0 || p.Worker() < n {
				step = q.put
			}
			for x := uint64(0); p.Lasts(); ops++ {
				if waits == nil {
					step()
				} else {
					start := measure.Now()
					step()
					waits.Note(measure.Now() - start)
				}
				x = measure.Compute(x, steps)
				measure.Keep(x)
			}
			return ops
		}
		return measure.Workload{
			Workers: c.goroutines, Loop: func(p measure.Phase) uint64 { return loop(p, nil) }, TimedLoop: loop,
			Stop: q.close, Finish: func(uint64) error { return nil },
		}
	}}
}

func condQueueContender(name string, signals bool) contender {
	return queueContender(name, func(capacity int) boundedQueue {
		q := &condQueue{stock: stock{capacity: capacity}}
		q.filled = sync.NewCond(&q.mu)
		if q.drained = q.filled; signals {
			q.drained = sync.NewCond(&q.mu)
		}
		return q
	})
}

func whenSuite() suite    { return whenAgainst("when", condQueueContender("broadcast", false), 1.3) }
func signalsSuite() suite { return whenAgainst("signals", condQueueContender("signal", true), 0.8) }

func whenAgainst(name string, peer contender, least float64) suite {
	var cells []cell
	for _, capacity := range []int{1, 16, 256} {
		s := shape{name: fmt.Sprint("queue", capacity), outside: 100 * time.Nanosecond, spec: scenario.Spec{Capacity: capacity}}
		even := s
		even.name += "-even"
		s.spec.Producers = 1
		cells = slices.Concat(cells, grid([]shape{s}, []int{2, 8, 64, 512}, matched), grid([]shape{even}, []int{8, 64, 512}, matched))
	}
	ours := queueContender("when", func(capacity int) boundedQueue {
		q := new(whenQueue)
		q.Do(func(s *stock) { s.capacity = capacity })
		return q
	})
	return suite{
		name:       name,
		about:      "a put or take on a bounded queue, with one producer, or with half of g in even cells",
		cells:      cells,
		contenders: []contender{ours},
		peers:      []contender{peer},
		targets:    []target{{"geometric mean", ours, everyCell, (*row).speedUps, harness.MeanAtLeast(least)}},
		waits:      []percentile{p99, longest},
	}
}

// byHand is what Guarded replaces.
type byHand struct {
	mu    sync.RWMutex
	value uint64
}

func (h *byHand) Do(f func(*uint64)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	f(&h.value)
}

func doSuite() suite {
	counting := func(name string, create func() (do func(func(*uint64)))) contender {
		return contender{name: name, setUp: func(cell) measure.Workload {
			do := create()
			return roundTrips(false, func() { do(func(n *uint64) { *n++ }) }, func() (count uint64) {
				do(func(n *uint64) { count = *n })
				return count
			})
		}}
	}
	ours := counting("guarded", func() func(func(*uint64)) { return new(schedsync.Guarded[uint64]).Do })
	return suite{
		name:       "do",
		about:      "an increment in a function that is called under a write lock, by one goroutine",
		cells:      grid([]shape{tiny}, []int{1}, matched),
		contenders: []contender{ours},
		peers:      []contender{counting("sync", func() func(func(*uint64)) { return new(byHand).Do })},
		targets:    []target{{"uncontended Do", ours, everyCell, (*row).speedUps, harness.EachAtLeast(1)}},
	}
}
