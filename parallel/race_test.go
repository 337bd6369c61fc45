//go:build race

package parallel

import (
	"testing"

	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/preempt"
)

// The later body begins only after the earlier has ended, on another goroutine.
func TestRacesBetweenBodiesAreReported(t *testing.T) {
	withWorkers(t)
	programs := map[string]func(){}
	for name, loop := range loops {
		programs[name] = func() {
			var began, wrote, ended testkit.Cue
			shared := new(int)
			// The leader has items 0 and 1, and the worker 2 and 3.
			loop(4, func(lo, _ int) {
				switch lo {
				case 0:
					began.Await()
					wrote.Await()
				case 1:
					racyAdd[name](shared)
					ended.Give()
				case 2:
					began.Give()
					racyAdd[name](shared)
				case 3:
					wrote.Give()
					ended.Await()
				}
			})
		}
	}
	testkit.Races(t, programs)
}

// The leader ends its body and lends its processor. The worker that it starts serves the other body.
func TestRaceWithABodyThatNestsALoopIsReported(t *testing.T) {
	withWorkers(t)
	t.Cleanup(func() { preempt.Refresh() })
	testkit.SetProcs(t, 2)
	preempt.Refresh()
	testkit.Races(t, map[string]func(){"For": func() {
		var nested, helped testkit.Cue
		shared := new(int)
		For(2, func(lo, _ int) {
			if lo == 0 {
				nested.Await()
				*shared++
				return
			}
			For(2, func(lo, _ int) {
				if lo == 0 {
					nested.Give()
					helped.Await()
				} else {
					helped.Give()
				}
			})
			*shared++
		})
	}})
}

var setAtInitialization = new(1)

// Under the purego tag, a worker reads such variables for its clock.
func TestWorkersFollowInitialization(*testing.T) {
	read := make(chan int)
	goUnordered(func() { read <- *setAtInitialization })
	<-read
}

// The detector reports a race between the same two places only once.
var racyAdd = map[string]func(*int){
	"For":        func(n *int) { *n++ },
	"ForContext": func(n *int) { *n += 2 },
	"Reduce":     func(n *int) { *n += 3 },
}
