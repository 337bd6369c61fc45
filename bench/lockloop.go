package main

import (
	"fmt"
	"sync"

	"github.com/schedsync-go/schedsync"
)

// guarded is the data that a lock protects. Together with a lock of up to
// 8 bytes in front, it fills a 256-byte allocation: as in most programs the two
// share a cache line, and nothing else does.
type guarded struct {
	count, sum uint64
	_          [2*linePair - 24]byte
}

// section is the critical section. The increment spans the work, so that
// sections which overlap lose a count.
func (g *guarded) section(x uint64, steps int) uint64 {
	n := g.count
	x = compute(x+n, steps)
	g.count = n + 1
	g.sum += x
	return x
}

func (g *guarded) check(ops uint64) error {
	if g.count != ops {
		return fmt.Errorf("the lock does not exclude: %d sections left a count of %d", ops, g.count)
	}
	return nil
}

// A pace is a shape in steps of compute.
type pace struct{ inside, outside int }

// The three loops below differ only in the type of mu. The first two let Lock
// and Unlock inline, as they do in a user's program; a type parameter would
// call them through a dictionary. TestLoopsMatch keeps them alike.

func schedsyncLoop(mu *schedsync.Mutex, g *guarded, work pace, p phase) (ops uint64) {
	for x := uint64(0); p.lasts(); ops++ {
		mu.Lock()
		x = g.section(x, work.inside)
		mu.Unlock()
		x = compute(x, work.outside)
	}
	return ops
}

func syncLoop(mu *sync.Mutex, g *guarded, work pace, p phase) (ops uint64) {
	for x := uint64(0); p.lasts(); ops++ {
		mu.Lock()
		x = g.section(x, work.inside)
		mu.Unlock()
		x = compute(x, work.outside)
	}
	return ops
}

func lockerLoop(mu sync.Locker, g *guarded, work pace, p phase) (ops uint64) {
	for x := uint64(0); p.lasts(); ops++ {
		mu.Lock()
		x = g.section(x, work.inside)
		mu.Unlock()
		x = compute(x, work.outside)
	}
	return ops
}

// timedLockLoop serves all locks: beside two clock reads, inlining is noise.
func timedLockLoop(mu sync.Locker, g *guarded, work pace, p phase, waits *waitLog) (ops uint64) {
	for x := uint64(0); p.lasts(); ops++ {
		start := now()
		mu.Lock()
		wait := now() - start
		x = g.section(x, work.inside)
		mu.Unlock()
		waits.note(wait)
		x = compute(x, work.outside)
	}
	return ops
}

// lockWorkload has the goroutines of c run loop on mu, which protects g.
func lockWorkload[L sync.Locker](c cell, mu L, g *guarded, loop func(L, *guarded, pace, phase) uint64) workload {
	work := pace{stepsFor(c.shape.inside), stepsFor(c.shape.outside)}
	return workload{
		workers:   c.goroutines,
		loop:      func(p phase) uint64 { return loop(mu, g, work, p) },
		timedLoop: func(p phase, waits *waitLog) uint64 { return timedLockLoop(mu, g, work, p, waits) },
		finish:    g.check,
	}
}
