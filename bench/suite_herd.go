package main

import (
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func herdSuite() suite {
	cells := func(name string, profileRate int) []cell {
		writes := func(every int) shape {
			s := mixed(shape{name: name}, every)
			s.spec = scenario.Spec{Kind: scenario.RWMutex, WriteEvery: every, Inside: 50, Outside: 50, ProfileRate: profileRate}
			return s
		}
		return slices.Concat(
			grid([]shape{writes(100)}, []int{64, 256, 512, 2048}, matched),
			grid([]shape{writes(20), writes(1000)}, []int{512}, matched),
		)
	}
	ours, plain, profiled := schedsyncScenario, cells("herd", 0), cells("profiled", 1)
	return suite{
		name:       "herd",
		about:      "a read or, once in w operations, a write; in profiled cells the mutex profile records every event",
		cells:      slices.Concat(plain, profiled),
		contenders: []contender{ours},
		peers:      []contender{syncScenario},
		targets: []target{
			{"hundreds of goroutines, 1% writes", ours, plain[1:3], (*row).speedUps, harness.EachAtLeast(1.15)},
			{"many goroutines and a few writes", ours, plain, (*row).speedUps, harness.EachAtLeast(0.95)},
			{"the same, with the mutex profile on", ours, profiled, (*row).speedUps, harness.EachAtLeast(0.95)},
		},
		window: 2 * defaultWindow,
	}
}
