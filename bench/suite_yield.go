package main

import (
	"fmt"
	"slices"

	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

func yieldSuite() suite {
	yielding := scenario.Spec{Kind: scenario.Mutex, Inside: 50, Outside: 500, Pause: scenario.Yield, PauseEvery: 1}
	locks := func(n int) shape {
		s := shape{name: fmt.Sprintf("locks%d", n), spec: yielding}
		s.spec.Locks = n
		return s
	}
	request := shape{name: "request", spec: yielding}
	request.spec.FanOut, request.spec.RequestOps = 5, 1

	ours := schedsyncScenario
	shared := grid([]shape{locks(8), locks(300)}, []int{8, 64, 512}, matched)
	own := grid([]shape{request}, []int{5, 15, 320}, matched)
	return suite{
		name:       "yield",
		about:      "Lock, Gosched, Unlock, work; or a request whose five goroutines each do so on a lock of its own",
		cells:      slices.Concat(shared, own),
		contenders: []contender{ours},
		peers:      []contender{syncScenario},
		targets: []target{
			{"8 or 300 locks", ours, shared, (*row).speedUps, harness.EachAtLeast(0.95)},
			{"a lock for each request", ours, own, (*row).speedUps, harness.EachAtLeast(0.95)},
		},
	}
}
