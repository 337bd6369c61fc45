package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/rcu"
)

// mixed returns s with one write in every so many operations, or none for 0.
func mixed(s shape, every int) shape {
	s.writeEvery = every
	s.name += fmt.Sprintf("-w%d", every)
	return s
}

func rwMutexSuite() suite {
	mixes := []shape{mixed(tiny, 1000), mixed(tiny, 100), mixed(tiny, 10), mixed(tiny, 2)}
	shapes := slices.Concat([]shape{mixed(tiny, 0), mixed(tiny, 10000)}, mixes, []shape{mixed(medium, 100), mixed(medium, 2)})
	ours := schedsyncRWMutex
	return suite{
		name:       "rwmutex",
		about:      "a read or, once in w operations, a write",
		cells:      grid(shapes, []int{1, 2, 8, 64}, matched),
		contenders: []contender{ours, rbMutex},
		peers:      []contender{syncRWMutex},
		targets: []target{
			{"parallel reads, no writer", ours, parallelCells(0), (*row).speedUps, harness.EachAtLeast(1.8)},
			{"a lone reader", ours, grid([]shape{mixed(tiny, 0)}, []int{1}, matched), (*row).speedUps, harness.EachAtLeast(0.95)},
			{"tiny sections, 1 write in 2 to 1,000", ours, grid(mixes, []int{1, 2, 8, 64}, matched), (*row).speedUps, harness.EachAtLeast(0.9)},
		},
	}
}

func parallelCells(writeEvery int) []cell {
	return grid([]shape{mixed(tiny, writeEvery)}, []int{2, 8, 64}, matched)
}

func readersSuite() suite {
	return suite{
		name:       "readers",
		about:      "a read, with no writer",
		cells:      parallelCells(0),
		contenders: []contender{schedsyncRWMutex},
		peers:      []contender{rbMutex},
		targets: []target{
			{"parallel reads, no writer", schedsyncRWMutex, everyCell, (*row).speedUps, harness.EachAtLeast(1.1)},
		},
	}
}

func rcuSuite() suite {
	return suite{
		name:       "rcu",
		about:      "a read section, with no writer",
		cells:      parallelCells(0),
		contenders: []contender{rcuDomain},
		peers:      []contender{syncRWMutex},
		targets: []target{
			{"parallel read sections", rcuDomain, everyCell, (*row).speedUps, harness.EachAtLeast(3)},
		},
	}
}

// Each lock has a loop of its own, so that its methods inline if they can.
var (
	schedsyncRWMutex = rwContender("schedsync", func() rwLock { return new(ownRW) })
	syncRWMutex      = rwContender("sync", func() rwLock { return new(stdRW) })
	rbMutex          = rwContender("xsync", func() rwLock { return &biasedRW{RBMutex: xsync.NewRBMutex()} })
	rcuDomain        = rwContender("rcu", func() rwLock { return new(rcuReader) })
)

// An rwLock performs n reads, or one write, of the data that it protects.
type rwLock interface {
	read(d *readMostly, work pace, n int, x uint64) uint64
	sync.Locker
}

// readMostly is data that writers keep consistent and readers check.
type readMostly struct {
	_    [measure.LinePair]byte
	a, b uint64
	_    [measure.LinePair]byte
	torn atomic.Bool
}

func (d *readMostly) read(x uint64, steps int) uint64 {
	a := d.a
	x = measure.Compute(x, steps)
	if a != d.b {
		d.torn.Store(true)
	}
	return x
}

func (d *readMostly) write(x uint64, steps int) uint64 {
	d.a++
	x = measure.Compute(x, steps)
	d.b++
	return x
}

// readBatch is the most reads between two looks at the stop flag.
const readBatch = 64

func rwContender(name string, newLock func() rwLock) contender {
	return contender{name: name, setUp: func(c cell) measure.Workload {
		mu, d := newLock(), new(readMostly)
		work, every := pace{measure.StepsFor(c.shape.inside), measure.StepsFor(c.shape.outside)}, c.shape.writeEvery
		loop := func(p measure.Phase, batch int, timed func(start func())) (ops uint64) {
			var x uint64
			untilWrite := rand.IntN(max(every, 1)) // so that goroutines do not write in step
			step := func() {
				n := batch
				if every > 0 {
					if n = min(n, untilWrite); n == 0 {
						mu.Lock()
						x = d.write(x, work.inside)
						mu.Unlock()
						x, ops, untilWrite = measure.Compute(x, work.outside), ops+1, every-1
						return
					}
				}
				x, ops, untilWrite = mu.read(d, work, n, x), ops+uint64(n), untilWrite-n
			}
			for p.Lasts() {
				timed(step)
			}
			return ops
		}
		return measure.Workload{
			Workers: c.goroutines,
			Loop:    func(p measure.Phase) uint64 { return loop(p, readBatch, func(step func()) { step() }) },
			TimedLoop: func(p measure.Phase, waits *measure.WaitLog) uint64 {
				return loop(p, 1, func(step func()) {
					start := measure.Now()
					step()
					waits.Note(max(measure.Now()-start-c.shape.inside-c.shape.outside, 0))
				})
			},
			Finish: func(uint64) error {
				if d.torn.Load() || d.a != d.b {
					return errors.New("the lock does not exclude: a write was seen half done")
				}
				return nil
			},
		}
	}}
}

type ownRW struct {
	schedsync.RWMutex
	_ [2 * measure.LinePair]byte
}

func (l *ownRW) read(d *readMostly, work pace, n int, x uint64) uint64 {
	for range n {
		l.RLock()
		x = d.read(x, work.inside)
		l.RUnlock()
		x = measure.Compute(x, work.outside)
	}
	return x
}

type stdRW struct {
	sync.RWMutex
	_ [2 * measure.LinePair]byte
}

func (l *stdRW) read(d *readMostly, work pace, n int, x uint64) uint64 {
	for range n {
		l.RLock()
		x = d.read(x, work.inside)
		l.RUnlock()
		x = measure.Compute(x, work.outside)
	}
	return x
}

type biasedRW struct{ *xsync.RBMutex }

func (l *biasedRW) read(d *readMostly, work pace, n int, x uint64) uint64 {
	for range n {
		token := l.RLock()
		x = d.read(x, work.inside)
		l.RUnlock(token)
		x = measure.Compute(x, work.outside)
	}
	return x
}

// An rcuReader is measured only in cells without writes.
type rcuReader struct {
	sync.Locker
	domain rcu.Domain
}

func (l *rcuReader) read(d *readMostly, work pace, n int, x uint64) uint64 {
	for range n {
		guard := l.domain.ReadLock()
		x = d.read(x, work.inside)
		guard.Unlock()
		x = measure.Compute(x, work.outside)
	}
	return x
}
