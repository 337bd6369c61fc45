package main

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// p99Unit is the unit under which a benchmark reports its 99th percentile.
const p99Unit = "p99-ns"

// A result is one run of one sub-benchmark.
type result struct {
	name      string
	rate, p99 float64 // operations a second; nanoseconds, or 0 if not measured
}

// results is one run of a test binary.
type results []result

var resultLine = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+([\d.]+) ns/op(?:\s+([\d.]+) ` + p99Unit + `)?`)

// parse returns the results in the output of a test binary.
func parse(output string) (rs results) {
	for line := range strings.Lines(output) {
		if m := resultLine.FindStringSubmatch(line); m != nil {
			ns, _ := strconv.ParseFloat(m[2], 64)  // matched as a number
			p99, _ := strconv.ParseFloat(m[3], 64) // 0 if absent
			rs = append(rs, result{m[1], 1e9 / ns, p99})
		}
	}
	return rs
}

// find returns the result with the given name. Its figures are NaN if there is none.
func (rs results) find(name string) result {
	if i := slices.IndexFunc(rs, func(r result) bool { return r.name == name }); i >= 0 {
		return rs[i]
	}
	return result{name, math.NaN(), math.NaN()}
}

// A series is the rounds of a test binary's benchmarks, on two builds.
type series = harness.Trial[harness.Rounds[results]]

// A row is one sub-benchmark of a series.
type row struct {
	*series
	subject subject
	name    string
}

// rowsOf returns a row for each result of the series' first run.
func rowsOf(s subject, of *series) (rows []row) {
	for _, r := range of.First[0][0] {
		rows = append(rows, row{of, s, r.name})
	}
	return rows
}

func (r row) rate(rs results) float64 { return rs.find(r.name).rate }
func (r row) p99(rs results) float64  { return rs.find(r.name).p99 }

// speedOf returns the case whose figure is the throughput of side over that of peer.
func (r row) speedOf(side, peer int) harness.Case {
	return r.Case(r.name, func(rounds harness.Rounds[results]) harness.Series { return rounds.Ratios(side, peer, r.rate) })
}
