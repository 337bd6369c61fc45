package main

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
)

// BenchmarkSuite runs every contender in every cell, under names such as
// Suite/mutex/tiny/g=8/p=1x/lock=sync. An iteration is a whole run, which keeps
// the start-up of goroutines out of the figures; ns/op is still per operation.
func BenchmarkSuite(b *testing.B) {
	for _, s := range suites() {
		for _, c := range s.cells {
			for _, who := range s.everyone() {
				b.Run(fmt.Sprintf("%s/%v/lock=%v", s.name, c, who), func(b *testing.B) {
					benchmarkCell(b, s, c, who)
				})
			}
		}
	}
}

func benchmarkCell(b *testing.B, s suite, c cell, who contender) {
	b.Helper()
	if s.lacks != "" {
		b.Skip(s.lacks)
	}
	dismiss, err := c.company.startRivals()
	if err != nil {
		b.Fatal(err)
	}
	defer func() {
		if err := dismiss(); err != nil {
			b.Error(err)
		}
	}()
	if err := warmUp(who, c); err != nil {
		b.Fatal(err)
	}
	var total measure.Sample
	for b.Loop() {
		got, err := run(who, c, cmp.Or(s.window, defaultWindow), measure.Untimed)
		if err != nil {
			b.Fatal(err)
		}
		total.Ops += got.Ops
		total.Elapsed += got.Elapsed
		total.CPU += got.CPU
	}
	b.ReportMetric(1e9/total.Rate(), "ns/op")
	b.ReportMetric(total.CPUPerOp(), "cpu-ns/op")
}
