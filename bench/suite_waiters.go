package main

import (
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func waitersSuite() suite {
	goroutines := []int{2, 9, 65, 1001} // 1 to 1,000 waiters, and one that wakes them
	cells := func(name string, s scenario.Spec) []cell {
		s.Inside, s.Outside = 20, 100
		withContext := s
		withContext.Context = true
		return grid([]shape{{name: name, spec: s}, {name: name + "-context", spec: withContext}}, goroutines, matched)
	}
	queues := slices.Concat(
		cells("queue1", scenario.Spec{Kind: scenario.Queue, Capacity: 1, Producers: 1}),
		cells("queue64", scenario.Spec{Kind: scenario.Queue, Capacity: 64, Producers: 1}),
	)
	for _, g := range goroutines[1:] {
		even := scenario.Spec{Kind: scenario.Queue, Capacity: 16, Producers: g / 2, Inside: 20, Outside: 100}
		queues = append(queues, cell{shape: shape{name: "queue16-even", spec: even}, goroutines: g, load: matched})
	}
	crowded := scenario.Spec{Kind: scenario.Queue, Capacity: 4, Producers: 40}
	working := crowded
	working.Inside, working.Outside = 20, 100
	queues = append(queues, grid([]shape{{name: "queue4-even-bare", spec: crowded}, {name: "queue4-even", spec: working}}, []int{80}, matched)...)
	ours, broadcasts := schedsyncScenario, cells("broadcast", scenario.Spec{Kind: scenario.Broadcast})
	return suite{
		name: "waiters",
		about: "a put or take on a bounded queue with one producer, or with half of g in even cells; " +
			"or a wait until the last of g broadcasts",
		cells:      slices.Concat(queues, broadcasts),
		contenders: []contender{ours},
		peers:      []contender{syncScenario},
		targets: []target{
			{"bounded queues", ours, queues, (*row).speedUps, harness.EachAtLeast(0.95)},
			{"broadcasts", ours, broadcasts, (*row).speedUps, harness.EachAtLeast(0.95)},
		},
	}
}
