package main

import (
	"fmt"
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/scenario"
)

// A group is the workloads that share a value of one dimension.
type group struct {
	name string
	has  func(scenario.Spec) bool
}

// groups lists the rows of the report's breakdown.
func groups() []group {
	type spec = scenario.Spec
	var kinds, pauses []group
	for _, k := range []scenario.Kind{scenario.Mutex, scenario.RWMutex, scenario.Queue, scenario.Broadcast} {
		kinds = append(kinds,
			group{string(k) + ", plain", func(s spec) bool { return s.Kind == k && !s.Context }},
			group{string(k) + ", context", func(s spec) bool { return s.Kind == k && s.Context }})
	}
	for _, p := range []scenario.Pause{scenario.Yield, scenario.Block, scenario.Sleep, scenario.Syscall} {
		pauses = append(pauses, group{"holder: " + string(p), func(s spec) bool { return s.Pause == p }})
	}
	unusual := slices.Concat(pauses, []group{
		{"per-request", func(s spec) bool { return s.FanOut > 0 }},
		{"nested", func(s spec) bool { return s.InnerLocks > 0 }},
		{"bound", func(s spec) bool { return s.Bound }},
		{"context", func(s spec) bool { return s.Context }},
		{"bursts", func(s spec) bool { return s.Bursts }},
		{"profile", func(s spec) bool { return s.ProfileRate > 0 }},
		{"bystanders", func(s spec) bool { return s.Bystanders.Count > 0 }},
	})
	usual := group{"none of those", func(s spec) bool {
		return !slices.ContainsFunc(unusual, func(g group) bool { return g.has(s) })
	}}
	return slices.Concat(
		kinds,
		bands("one write in", func(s spec) int { return s.WriteEvery }, 2, 10, 100, 1000, 10001),
		bands("goroutines", func(s spec) int { return s.Goroutines }, 1, 2, 8, 64, 512, 4001),
		bands("locks", func(s spec) int { return s.Locks }, 1, 2, 10, 100, 1001),
		bands("ns inside", func(s spec) int { return int(s.Inside) }, 2, 30, 400, 5001),
		bands("ns outside", func(s spec) int { return int(s.Outside) }, 2, 30, 400, 5001),
		bands("Ps per CPU", func(s spec) int { return s.Load }, 1, 2, 3, 5),
		unusual,
		[]group{usual, {"all", func(spec) bool { return true }}},
	)
}

// bands returns a group from each edge up to just below the next.
func bands(name string, value func(scenario.Spec) int, edges ...int) []group {
	var out []group
	for i, end := range edges[1:] {
		start := edges[i]
		label := fmt.Sprintf("%s %d", name, start)
		if end > start+1 {
			label += fmt.Sprintf("–%d", end-1)
		}
		out = append(out, group{label, func(s scenario.Spec) bool { return start <= value(s) && value(s) < end }})
	}
	return out
}
