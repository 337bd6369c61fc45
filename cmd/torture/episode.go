package main

import (
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schedsync-go/schedsync/preempt"
)

// An episode is one short use of a fresh primitive. Its plan follows from the
// seed, the subject and its number among that subject's episodes.
type episode struct {
	subject subject
	seed    uint64
	number  int
	plan
	rand    *rand.Rand // for the goroutine that directs the episode
	workers []*worker

	shown  atomic.Pointer[reflect.Value] // the primitive, for the dump
	faults chan string                   // holds the first
}

type plan struct {
	goroutines int
	ops        int           // for each goroutine
	maxHold    time.Duration // 0 for empty sections
	impatient  int           // percentage of waits that may give up
	bound      int           // percentage of goroutines bound to threads
	parking    preempt.Parking
}

// longest is about how long the largest episodes take.
const longest = 30 * time.Millisecond

func newEpisode(s subject, seed uint64, number int) *episode {
	r := rand.New(rand.NewPCG(seed, uint64(crc32.ChecksumIEEE([]byte(s.name)))<<32+uint64(number)))
	e := &episode{subject: s, seed: seed, number: number, rand: r, faults: make(chan string, 1)}
	e.goroutines = 1 + skewed(r, oneOf(r, 2, 3, 3, 8, 8, 4*runtime.NumCPU(), 64))
	if r.IntN(200) == 0 {
		e.goroutines = 300 // more than may sleep on futexes
	}
	e.maxHold = oneOf(r, 0, 0, 0, 300, 300, 5*time.Microsecond, 5*time.Microsecond, 100*time.Microsecond, 3*time.Millisecond)
	e.impatient = oneOf(r, 0, 0, 2, 20, 70)
	e.bound = oneOf(r, 0, 0, 0, 0, 0, 0, 30, 100)
	e.parking = oneOf(r, preempt.Goroutine, preempt.Goroutine, preempt.Thread)
	cost := s.cost + e.maxHold/8 + time.Duration(e.impatient)*slow/100 + time.Duration(e.bound)*slow/20
	e.ops = skewed(r, max(int(longest/cost)/e.goroutines, 3))
	switch n := r.IntN(1000); {
	case n < 5 && s.cost == quick:
		// Long and hot, for the modes that only heavy traffic turns on.
		e.goroutines, e.maxHold, e.bound = 1+skewed(r, runtime.NumCPU()+1), 0, 0
		e.ops, e.impatient = int(longest/quick)/e.goroutines, min(e.impatient, 2)
	case n >= 35:
		// Most are tiny, since a lost wake-up shows best when it is the last.
		e.goroutines, e.ops = 2+r.IntN(3), skewed(r, 12)
		e.maxHold = min(e.maxHold, oneOf(r, 300, 5*time.Microsecond, 50*time.Microsecond))
	}
	for id := range e.goroutines {
		w := &worker{e: e, id: id, rand: rand.New(rand.NewPCG(r.Uint64(), r.Uint64()))}
		w.bound = w.chance(e.bound)
		e.workers = append(e.workers, w)
	}
	return e
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// skewed returns a number from 1 to limit, with each magnitude as likely.
func skewed[T int | time.Duration](r *rand.Rand, limit T) T {
	return min(T(math.Pow(float64(limit+1), r.Float64())), limit)
}

// show names the primitive whose fields a dump prints.
func show[T any](e *episode, primitive T) {
	v := reflect.ValueOf(primitive)
	e.shown.Store(&v)
}

// failf reports a broken invariant. Any goroutine may call it.
func (e *episode) failf(format string, args ...any) {
	select {
	case e.faults <- fmt.Sprintf(format, args...):
	default:
	}
}

// reportPanic, when deferred, turns a panic into a fault.
func (e *episode) reportPanic() {
	if p := recover(); p != nil {
		e.failf("panic: %v\n%s", p, debug.Stack())
	}
}

// together runs work on every worker at once, and waits for them all.
func (e *episode) together(work func(*worker)) {
	var all sync.WaitGroup
	var started atomic.Int32
	for _, w := range e.workers {
		all.Go(func() {
			defer e.reportPanic()
			// A few operations are over before another goroutine has started.
			for started.Add(1); int(started.Load()) < min(e.goroutines, 4); {
				runtime.Gosched()
			}
			if w.bound {
				runtime.LockOSThread()
				defer runtime.UnlockOSThread()
				w.count(boundGoroutine)
			}
			work(w)
		})
	}
	all.Wait()
}

// steps returns how many operations have ended.
func (e *episode) steps() (n uint64) {
	for _, w := range e.workers {
		n += w.steps.Load()
	}
	return n
}
