//go:build schedsync_explore

package prim

import (
	"slices"

	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
)

// Exploring reports whether the controlled scheduler runs the code. It is false
// under Simulate, where nothing deviates and spins last their real budgets.
var Exploring = true

// Pins reports whether Pin really keeps other goroutines off the caller's P.
const Pins = true

// Go starts a goroutine. Under Simulate it takes a Spare, or else the caller runs f itself.
func Go(f func()) {
	if Exploring {
		sched.Go(f)
	} else {
		goTimed(f)
	}
}

// Pin returns the caller's P, which changes as a deviation.
func Pin() int {
	if !Exploring {
		return timed.Proc()
	}
	return sched.Pin()
}

// Unpin undoes Pin.
func Unpin() {
	if Exploring {
		sched.Unpin()
	}
}

// Proc returns the caller's P. It is for hints, and takes no step.
func Proc() int {
	if !Exploring {
		return timed.Proc()
	}
	return sched.Goroutine()
}

// Now returns the simulated clock, which jumps as a deviation.
func Now() int64 {
	if !Exploring {
		timed.Spend(timed.Look)
		return int64(timed.Clock())
	}
	return sched.Now()
}

// Pause is one step of a spin loop.
func Pause() {
	if Exploring {
		sched.Pause()
	} else {
		timed.Spend(timed.Pause)
	}
}

// Alone answers as the scenario says, or wrongly as a deviation.
func Alone() bool {
	if !Exploring {
		return timed.Alone()
	}
	return sched.Settings().Busy == sched.Maybe()
}

// OneIn answers as the scenario says, or otherwise as a deviation.
func OneIn(n uint32) bool {
	if !Exploring {
		return timed.Random(int64(n)) == 0
	}
	return n == 1 || sched.Settings().Lucky != sched.Maybe()
}

// Yield gives way.
func Yield() {
	if Exploring {
		sched.Yield()
	} else {
		timed.Yield()
	}
}

// YieldLocal gives way.
func YieldLocal() { Yield() }

// YieldThread gives way.
func YieldThread() { Yield() }

// MaxProcs returns the simulated GOMAXPROCS.
func MaxProcs() int {
	if !Exploring {
		return timed.Procs()
	}
	procs, _ := sched.Processors()
	return procs
}

// InBubble is false.
func InBubble() bool { return false }

// AfterGC never calls f: there is no collection within a run.
func AfterGC(func()) {}

// Guard is a lock for the library's own short sections.
type Guard struct{ locked bool }

// Lock locks g.
func (g *Guard) Lock() {
	if !Exploring {
		g.lockTimed()
		return
	}
	sched.Await(g, false, func() bool { return !g.locked })
	g.locked = true
}

// Unlock unlocks g. It takes no step, as delaying it only delays others.
func (g *Guard) Unlock() {
	if !Exploring {
		g.unlockTimed()
		return
	}
	sched.Drain()
	sched.Touch(g, sched.Write)
	if !g.locked {
		sched.Failf("Unlock of an unlocked Guard")
	}
	g.locked = false
}

// Pool recycles the latest value first, so that stale pointers to it show.
// Under Simulate each processor has a list of its own.
type Pool[T any] struct {
	free  Global[[]*T]
	local Global[[timed.MaxProcs][]*T]
}

func (p *Pool[T]) list() *[]*T {
	if Exploring {
		return p.free.Get()
	}
	return &p.local.Get()[timed.Proc()]
}

// Get returns a recycled or a zero T.
func (p *Pool[T]) Get() *T {
	if Exploring {
		sched.Step(p, sched.Write)
	}
	free := p.list()
	last := len(*free) - 1
	if last < 0 && Exploring {
		return new(T)
	}
	if last < 0 {
		return timed.NewAligned[T]()
	}
	v := (*free)[last]
	*free = (*free)[:last]
	return v
}

// Put offers v for recycling.
func (p *Pool[T]) Put(v *T) {
	if Exploring {
		sched.Touch(p, sched.Write)
	}
	free := p.list()
	if slices.Contains(*free, v) {
		sched.Failf("a value is put in its Pool twice")
	}
	*free = append(*free, v)
}

// Global holds a package's mutable state, which is zero at the start of a run.
type Global[T any] struct {
	run uint64
	v   T

	// Under Simulate it is on the heap, so that the linker's layout has no effect.
	timedRun uint64
	onHeap   *T
}

// Get returns the state.
func (g *Global[T]) Get() *T {
	if !Exploring {
		if run := timed.RunNumber(); g.timedRun != run {
			g.timedRun, g.onHeap = run, timed.NewAligned[T]()
		}
		return g.onHeap
	}
	if run := sched.RunNumber(); g.run != run {
		*g = Global[T]{run: run}
	}
	return &g.v
}
