//go:build schedsync_explore

package main

import (
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/scale/peer"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/rcu"
	"github.com/schedsync-go/schedsync/rw"
	"github.com/schedsync-go/schedsync/ticket"
)

// subjects has the workload of each primitive.
var subjects = map[string]func(job) cost{
	"Mutex":      lockBesideData[schedsync.Mutex],
	"sync.Mutex": lockBesideData[peer.Mutex],

	"clh.Mutex":          lockApart[clh.Mutex],
	"mcs.Mutex":          lockApart[mcs.Mutex],
	"mcs.SmartMutex":     lockApart[mcs.SmartMutex],
	"mcs.HandshakeMutex": lockApart[mcs.HandshakeMutex],
	"ticket.Mutex":       lockApart[ticket.Mutex],
	"rw.Mutex":           lockApart[rw.Mutex],

	"RWMutex":      readAndWrite[schedsync.RWMutex],
	"sync.RWMutex": readAndWrite[peer.RWMutex],
	"rcu.Domain":   readRCU,

	"plain loop":      plainSteps,
	"parallel.Reduce": reducedSteps,
	"fixed shares":    fixedSteps,

	"barrier.New": meeting(func(parties int) func(int) error {
		b := barrier.New(parties)
		return func(int) error { return b.Wait() }
	}),
	"barrier.NewTree": meeting(func(parties int) func(int) error { return barrier.NewTree(parties).Wait }),
}

// compute spends d give or take a tenth, so that processors fall out of step.
func compute(d time.Duration) {
	if d > 0 {
		timed.Spend(d - d/10 + time.Duration(timed.Random(int64(d/10*2+1))))
	}
}

// rest ends an operation. The loop itself takes a nanosecond, give or take one.
func rest(s shape) {
	compute(s.Outside)
	timed.Spend(time.Duration(timed.Random(3)))
}

// data is what a lock protects. It panics if the lock fails to.
type data struct {
	version          prim.Word
	readers, writers int16 // inside; the model does not see these
}

func (d *data) write(s shape) {
	if d.writers++; d.writers != 1 || d.readers != 0 {
		panic("a writer is not alone")
	}
	v := d.version.Load()
	compute(s.Inside)
	d.version.StoreRelease(v + 1)
	d.writers--
}

func (d *data) read(s shape) {
	d.readers++
	v := d.version.Load()
	compute(s.Inside)
	if d.version.Load() != v || d.writers != 0 {
		panic("a reader meets a writer")
	}
	d.readers--
}

type locker[T any] interface {
	*T
	sync.Locker
}

func writeUnder(l sync.Locker, d *data, s shape) {
	l.Lock()
	d.write(s)
	l.Unlock()
	rest(s)
}

// lockBesideData has the lock and its data in one cache line, as most programs do.
func lockBesideData[T any, L locker[T]](j job) cost {
	return repeat(j, func() func(int) {
		both := timed.NewAligned[struct {
			data data
			lock T
		}]()
		return func(int) { writeUnder(L(&both.lock), &both.data, j.Cell.Shape) }
	})
}

// lockApart is for the queue locks, which fill a line by themselves.
func lockApart[T any, L locker[T]](j job) cost {
	return repeat(j, func() func(int) {
		l, d := L(timed.NewAligned[T]()), timed.NewAligned[data]()
		return func(int) { writeUnder(l, d, j.Cell.Shape) }
	})
}

func readAndWrite[T any, L interface {
	locker[T]
	RLock()
	RUnlock()
}](j job) cost {
	return repeat(j, func() func(int) {
		l, d, s := L(timed.NewAligned[T]()), timed.NewAligned[data](), j.Cell.Shape
		untilWrite := make([]int64, j.Cell.Procs)
		for id := range untilWrite { // so that processors do not write in step
			untilWrite[id] = 1 + timed.Random(int64(max(s.WriteEvery, 1)))
		}
		return func(id int) {
			if untilWrite[id]--; untilWrite[id] == 0 && s.WriteEvery > 0 {
				untilWrite[id] = int64(s.WriteEvery)
				writeUnder(l, d, s)
				return
			}
			l.RLock()
			d.read(s)
			l.RUnlock()
			rest(s)
		}
	})
}

func readRCU(j job) cost {
	return repeat(j, func() func(int) {
		domain, d := timed.NewAligned[rcu.Domain](), timed.NewAligned[data]()
		return func(int) {
			guard := domain.ReadLock()
			d.read(j.Cell.Shape)
			guard.Unlock()
			rest(j.Cell.Shape)
		}
	})
}

func meeting(newBarrier func(parties int) (wait func(id int) error)) func(job) cost {
	unbreakable := func(parties int) func(int) {
		wait := newBarrier(parties)
		return func(id int) {
			if err := wait(id); err != nil {
				panic(err)
			}
		}
	}
	return func(j job) cost {
		if j.Cell.Shape == together {
			return meet(j, unbreakable)
		}
		return rounds(j, unbreakable)
	}
}
