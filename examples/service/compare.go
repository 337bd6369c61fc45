package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"
)

// A plan is the size of a comparison.
type plan struct {
	clients  int
	rounds   int
	duration time.Duration // of one run
}

// A pair is two adjacent runs that differ only in the lock.
type pair struct{ sync, schedsync sample }

// A series is one load, with a pair for each round so far.
type series struct {
	name    string
	measure func(context.Context, lockKind, plan) (sample, error)
	pairs   []pair
}

// compare loads the service on both locks and writes progress and results to out.
func compare(ctx context.Context, p plan, out *log.Logger) error {
	out.Print("sync against schedsync.")
	out.Printf("Over HTTP and direct: an LRU cache behind a Mutex, one write in %d.", cacheWriteEvery)
	out.Printf("Read-mostly: a directory behind an RWMutex, called directly, one write in %d.", directoryWriteEvery)
	out.Printf("%d clients, GOMAXPROCS %d, %s %s/%s, alternating runs of %v.\n\n",
		p.clients, runtime.GOMAXPROCS(0), runtime.Version(), runtime.GOOS, runtime.GOARCH, p.duration)

	overHTTP := &series{name: "over HTTP", measure: measureHTTP}
	direct := &series{name: "direct", measure: measureDirect}
	readMostly := &series{name: "read-mostly", measure: measureDirectory}
	for round := range p.rounds {
		progress := fmt.Sprintf("round %d/%d, schedsync/sync requests a second:", round+1, p.rounds)
		for _, s := range []*series{overHTTP, direct, readMostly} {
			if err := s.addPair(ctx, p); err != nil {
				return err
			}
			progress += fmt.Sprintf("  %s %.2fx", s.name, s.pairs[round].ratio(rate))
		}
		out.Print(progress)
	}
	out.Print(report(overHTTP, direct, readMostly))
	return nil
}

// addPair runs each lock once, on a new store. They take turns to go first, so
// that a machine that speeds up or slows down favours neither.
func (s *series) addPair(ctx context.Context, p plan) error {
	var next pair
	runs := []struct {
		lock   lockKind
		result *sample
	}{{syncLock, &next.sync}, {schedsyncLock, &next.schedsync}}
	if len(s.pairs)%2 == 1 {
		slices.Reverse(runs)
	}
	for _, r := range runs {
		result, err := s.measure(ctx, r.lock, p)
		if err != nil {
			return fmt.Errorf("%s, %s: %w", r.lock.name, s.name, err)
		}
		*r.result = result
	}
	s.pairs = append(s.pairs, next)
	return nil
}
