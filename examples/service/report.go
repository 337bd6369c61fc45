package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// negligible is the fraction below which a gap between the locks, or the
// cache's share of a request, is lost in the noise of short runs.
const negligible = 0.05

// A metric reads one figure from a sample.
type metric func(sample) float64

func rate(s sample) float64  { return s.rate }
func p99(s sample) float64   { return nanoseconds(s.p99) }
func worst(s sample) float64 { return nanoseconds(s.worst) }
func cpu(s sample) float64   { return nanoseconds(s.cpu) }

// nanoseconds gives NaN for a time that the system's clocks could not measure.
func nanoseconds(d time.Duration) float64 {
	if d == 0 {
		return math.NaN()
	}
	return float64(d)
}

var rows = []struct {
	name   string
	metric metric
	format func(float64) string
}{
	{"requests/s", rate, harness.Rate},
	{"p99 latency", p99, harness.Nanoseconds},
	{"max latency", worst, harness.Nanoseconds},
	{"CPU/request", cpu, harness.Nanoseconds},
}

// ratios returns each round's figure with schedsync over that with sync.
func (s *series) ratios(m metric) harness.Series { return s.rounds.Ratios(schedsyncSide, syncSide, m) }

func (s *series) median(side int, m metric) float64 { return s.rounds.Figures(side, m).Median() }

// report returns the table of results and what follows from it.
func report(overHTTP, direct, readMostly *series) string {
	const line = "%-14s %10s %11s   %s\n"
	var b strings.Builder
	var requests uint64
	for _, s := range []*series{overHTTP, direct, readMostly} {
		fmt.Fprintf(&b, "\n"+line, s.name, syncLock.name, schedsyncLock.name, "schedsync/sync (range)")
		for _, row := range rows {
			fmt.Fprintf(&b, line, "  "+row.name,
				row.format(s.median(syncSide, row.metric)), row.format(s.median(schedsyncSide, row.metric)), s.ratios(row.metric))
		}
		for _, round := range s.rounds {
			requests += round[syncSide].requests + round[schedsyncSide].requests
		}
	}
	b.WriteString("\nFigures and ratios are medians over the rounds. CPU includes the clients.\n")
	fmt.Fprintf(&b, "One direct call in %d is timed. Only schedsync's waits can be cancelled.\n", directStride)
	fmt.Fprintf(&b, "All %d answers were checked and right.\n\n", requests)
	b.WriteString(conclude(overHTTP, direct))
	fmt.Fprintf(&b, "On the read-mostly directory, called directly, %s.\n", describe(readMostly.ratios(rate)))
	return b.String()
}

// conclude says in words what the throughput figures show.
func conclude(overHTTP, direct *series) string {
	// What a contended call on sync.Mutex takes, out of what a request takes.
	share := overHTTP.median(syncSide, rate) / direct.median(syncSide, rate)

	var b strings.Builder
	fmt.Fprintf(&b, "Called directly, %s.\n", describe(direct.ratios(rate)))
	fmt.Fprintf(&b, "Over HTTP, %s.\n", describe(overHTTP.ratios(rate)))
	switch {
	case share >= negligible:
		fmt.Fprintf(&b, "The cache call is %.1f%% of a request.\n", 100*share)
	case distinct(overHTTP.ratios(rate)):
		fmt.Fprintf(&b, "The cache call is only %.1f%% of a request, so that may be noise: try more -rounds.\n", 100*share)
	default:
		fmt.Fprintf(&b, "HTTP hides the lock: the cache call is only %.1f%% of a request.\n", 100*share)
	}
	return b.String()
}

func describe(ratios harness.Series) string {
	if !distinct(ratios) {
		return "these runs do not tell the locks apart"
	}
	return fmt.Sprintf("schedsync serves %.2f times as many requests as sync", ratios.Median())
}

// distinct reports whether one lock won every round, and by enough to matter.
func distinct(ratios harness.Series) bool {
	return !ratios.Spans(1) && math.Abs(ratios.Median()-1) >= negligible
}
