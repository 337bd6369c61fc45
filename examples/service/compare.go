package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// A plan is the size of a comparison.
type plan struct {
	clients  int
	rounds   int
	duration time.Duration // of one run
}

// The sides of a comparison.
const syncSide, schedsyncSide = 0, 1

// A series is one load, with its rounds so far.
type series struct {
	name    string
	measure func(context.Context, lockKind, plan) (sample, error)
	rounds  harness.Rounds[sample]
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
			if err := s.addRound(ctx, p); err != nil {
				return err
			}
			progress += fmt.Sprintf("  %s %s", s.name, harness.Ratio(s.ratios(rate)[round]))
		}
		out.Print(progress)
	}
	out.Print(report(overHTTP, direct, readMostly))
	return nil
}

// addRound runs each lock once, on a new store.
func (s *series) addRound(ctx context.Context, p plan) error {
	locks := []lockKind{syncSide: syncLock, schedsyncSide: schedsyncLock}
	return s.rounds.Play(1, len(locks), func(side int) (sample, error) {
		result, err := s.measure(ctx, locks[side], p)
		if err != nil {
			return result, fmt.Errorf("%s, %s: %w", locks[side].name, s.name, err)
		}
		return result, nil
	})
}
