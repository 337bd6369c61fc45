package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// negligible is the fraction below which a gap between the locks, or the
// cache's share of a request, is lost in the noise of short runs.
const negligible = 0.05

// A metric reads one figure from a sample.
type metric func(sample) float64

func rate(s sample) float64  { return s.rate }
func p99(s sample) float64   { return float64(s.p99) }
func worst(s sample) float64 { return float64(s.worst) }
func cpu(s sample) float64   { return float64(s.cpu) }

var rows = []struct {
	name   string
	metric metric
	format func(float64) string
}{
	{"requests/s", rate, formatRate},
	{"p99 latency", p99, formatNanoseconds},
	{"max latency", worst, formatNanoseconds},
	{"CPU/request", cpu, formatNanoseconds},
}

// ratio returns schedsync's figure over sync's, or 0 if that is unknown.
func (p pair) ratio(m metric) float64 {
	if m(p.sync) == 0 {
		return 0
	}
	return m(p.schedsync) / m(p.sync)
}

// columns returns the figures of every round.
func (s *series) columns(m metric) (syncs, schedsyncs, ratios []float64) {
	for _, p := range s.pairs {
		syncs = append(syncs, m(p.sync))
		schedsyncs = append(schedsyncs, m(p.schedsync))
		ratios = append(ratios, p.ratio(m))
	}
	return syncs, schedsyncs, ratios
}

// report returns the table of results and what follows from it.
func report(overHTTP, direct, readMostly *series) string {
	const line = "%-14s %10s %11s   %s\n"
	var b strings.Builder
	var requests uint64
	for _, s := range []*series{overHTTP, direct, readMostly} {
		fmt.Fprintf(&b, "\n"+line, s.name, syncLock.name, schedsyncLock.name, "schedsync/sync (range)")
		for _, row := range rows {
			syncs, schedsyncs, ratios := s.columns(row.metric)
			fmt.Fprintf(&b, line, "  "+row.name, row.format(median(syncs)), row.format(median(schedsyncs)), formatRatios(ratios))
		}
		for _, p := range s.pairs {
			requests += p.sync.requests + p.schedsync.requests
		}
	}
	b.WriteString("\nFigures and ratios are medians over the rounds. CPU includes the clients.\n")
	fmt.Fprintf(&b, "One direct call in %d is timed. Only schedsync's waits can be cancelled.\n", directStride)
	fmt.Fprintf(&b, "All %d answers were checked and right.\n\n", requests)
	b.WriteString(conclude(overHTTP, direct))
	_, _, ratios := readMostly.columns(rate)
	fmt.Fprintf(&b, "On the read-mostly directory, called directly, %s.\n", describe(ratios))
	return b.String()
}

// conclude says in words what the throughput figures show.
func conclude(overHTTP, direct *series) string {
	httpRates, _, httpRatios := overHTTP.columns(rate)
	directRates, _, directRatios := direct.columns(rate)
	// What a contended call on sync.Mutex takes, out of what a request takes.
	share := median(httpRates) / median(directRates)

	var b strings.Builder
	fmt.Fprintf(&b, "Called directly, %s.\n", describe(directRatios))
	fmt.Fprintf(&b, "Over HTTP, %s.\n", describe(httpRatios))
	switch {
	case share >= negligible:
		fmt.Fprintf(&b, "The cache call is %.1f%% of a request.\n", 100*share)
	case distinct(httpRatios):
		fmt.Fprintf(&b, "The cache call is only %.1f%% of a request, so that may be noise: try more -rounds.\n", 100*share)
	default:
		fmt.Fprintf(&b, "HTTP hides the lock: the cache call is only %.1f%% of a request.\n", 100*share)
	}
	return b.String()
}

func describe(ratios []float64) string {
	if !distinct(ratios) {
		return "these runs do not tell the locks apart"
	}
	return fmt.Sprintf("schedsync serves %.2f times as many requests as sync", median(ratios))
}

// distinct reports whether one lock won every round, and by enough to matter.
func distinct(ratios []float64) bool {
	unanimous := slices.Min(ratios) > 1 || slices.Max(ratios) < 1
	return unanimous && math.Abs(median(ratios)-1) >= negligible
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// unknown stands for a figure that the system's clocks could not measure.
const unknown = "n/a"

func formatRatios(ratios []float64) string {
	if slices.Min(ratios) == 0 {
		return unknown
	}
	return fmt.Sprintf("%sx (%s to %s)", formatRatio(median(ratios)), formatRatio(slices.Min(ratios)), formatRatio(slices.Max(ratios)))
}

func formatRatio(ratio float64) string {
	if ratio < 0.1 {
		return fmt.Sprintf("%.2g", ratio) // two decimals could round it to nothing
	}
	return fmt.Sprintf("%.2f", ratio)
}

func formatRate(perSecond float64) string {
	if perSecond >= 1e6 {
		return fmt.Sprintf("%.2f M", perSecond/1e6)
	}
	return fmt.Sprintf("%.1f k", perSecond/1e3)
}

func formatNanoseconds(ns float64) string {
	switch d := time.Duration(ns); {
	case d == 0:
		return unknown
	case d < time.Microsecond:
		return fmt.Sprintf("%.0f ns", ns)
	case d < time.Millisecond:
		return fmt.Sprintf("%.1f µs", ns/1e3)
	default:
		return fmt.Sprintf("%.2f ms", ns/1e6)
	}
}
