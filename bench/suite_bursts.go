package main

import (
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func burstSuite() suite {
	request := func(s shape, kind scenario.Kind, ops int) shape {
		return shape{name: string(kind) + "-" + s.name, spec: scenario.Spec{
			Kind: kind, WriteEvery: s.writeEvery, Inside: s.inside, Outside: s.outside, Bursts: true, RequestOps: ops,
		}}
	}
	shapes := []shape{
		request(short, scenario.Mutex, 16),
		request(medium, scenario.Mutex, 4),
		request(long, scenario.Mutex, 1),
		request(mixed(medium, 10), scenario.RWMutex, 4),
	}
	ours := schedsyncScenario
	return suite{
		name:       "bursts",
		about:      "a request that takes a lock a few times; g of them arrive together, and a wait is a response time",
		cells:      grid(shapes, []int{8, 64, 1000}, matched),
		contenders: []contender{ours},
		peers:      []contender{syncScenario},
		targets: []target{
			{"CPU for each request", ours, everyCell, (*row).cpuRatios, harness.EachAtMost(1.1)},
			{"median response", ours, everyCell, p50.ratios, harness.EachAtMost(1.25)},
			{"p99 response", ours, everyCell, p99.ratios, harness.EachAtMost(1.25)},
		},
		window: 2 * defaultWindow,
		timing: everyRound,
		waits:  []percentile{p50, p99},
	}
}
