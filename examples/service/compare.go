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

// A series is one way to reach the cache, with a pair for each round so far.
type series struct {
	name    string
	measure func(context.Context, *cache, plan) (sample, error)
	pairs   []pair
}

// compare loads the service on both locks and writes progress and results to out.
func compare(ctx context.Context, p plan, out *log.Logger) error {
	out.Print("An LRU cache behind one lock: sync.Mutex against schedsync.Mutex.")
	out.Printf("%d clients, %d%% GET, GOMAXPROCS %d, %s %s/%s, alternating runs of %v.\n\n",
		p.clients, getPercent, runtime.GOMAXPROCS(0), runtime.Version(), runtime.GOOS, runtime.GOARCH, p.duration)

	overHTTP := &series{name: "over HTTP", measure: measureHTTP}
	direct := &series{name: "direct", measure: measureDirect}
	for round := range p.rounds {
		progress := fmt.Sprintf("round %d/%d, schedsync/sync requests a second:", round+1, p.rounds)
		for _, s := range []*series{overHTTP, direct} {
			if err := s.addPair(ctx, p); err != nil {
				return err
			}
			progress += fmt.Sprintf("  %s %.2fx", s.name, s.pairs[round].ratio(rate))
		}
		out.Print(progress)
	}
	out.Print(report(overHTTP, direct))
	return nil
}

// addPair runs each lock once, on a new cache. They take turns to go first, so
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
		result, err := s.measure(ctx, newCache(r.lock.newLock(), defaultCapacity), p)
		if err != nil {
			return fmt.Errorf("%s, %s: %w", r.lock.name, s.name, err)
		}
		*r.result = result
	}
	s.pairs = append(s.pairs, next)
	return nil
}
