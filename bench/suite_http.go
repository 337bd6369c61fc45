package main

import (
	"errors"
	"sync/atomic"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/httpprobe"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func httpSuite() suite {
	ours := scenarioContender(scenario.Schedsync, buildHTTP)
	return suite{
		name:       "http",
		about:      "Lock, work, Unlock by a batch job of g goroutines. A wait is an HTTP request from another process that takes that lock",
		cells:      grid([]shape{hammerBriefly, hammerLonger}, []int{2, 8, 64}, matched),
		contenders: []contender{ours},
		peers:      []contender{scenarioContender(scenario.Sync, buildHTTP)},
		targets: []target{
			{"median response", ours, everyCell, p50.ratios, harness.EachAtMost(1.5)},
			{"p90 response", ours, everyCell, p90.ratios, harness.EachAtMost(1.5)},
		},
		window: waitWindow,
		timing: sameRuns,
		waits:  []percentile{p50, p90},
	}
}

func buildHTTP(c cell, side scenario.Side) measure.Workload {
	var leadIn atomic.Pointer[measure.Phase] // nil until the batch job starts
	w, guest := c.spec().BuildWithGuest(side, func(p measure.Phase, _ *measure.WaitLog) { leadIn.CompareAndSwap(nil, &p) })
	probe, err := httpprobe.Start(func() httpprobe.Verdict {
		guest.Visit(true)
		switch p := leadIn.Load(); {
		case p == nil || p.Lasts():
			return httpprobe.Ignore
		case p.Stopped():
			return httpprobe.Last
		default:
			return httpprobe.Record
		}
	})
	if err != nil {
		return measure.Workload{Finish: func(uint64) error { return err }}
	}
	var responses []time.Duration
	check := w.Finish
	w.Finish = func(ops uint64) (err error) {
		responses, err = probe.Finish()
		return errors.Join(err, check(ops))
	}
	w.Amend = func(s *measure.Sample) {
		for _, r := range responses {
			s.Waits.Add(r)
		}
	}
	return w
}
