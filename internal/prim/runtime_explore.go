//go:build schedsync_explore

package prim

import (
	"slices"

	"github.com/schedsync-go/schedsync/internal/explore/sched"
)

// Exploring reports whether the controlled scheduler runs the code.
const Exploring = true

// Pins reports whether Pin really keeps other goroutines off the caller's P.
const Pins = true

// Go starts a goroutine.
func Go(f func()) { sched.Go(f) }

// Pin returns the caller's P, which changes as a deviation.
func Pin() int { return sched.Pin() }

// Unpin undoes Pin.
func Unpin() { sched.Unpin() }

// Now returns the simulated clock, which jumps as a deviation.
func Now() int64 { return sched.Now() }

// Pause is one step of a spin loop.
func Pause() { sched.Pause() }

// Alone answers as the scenario says, or wrongly as a deviation.
func Alone() bool { return sched.Settings().Busy == sched.Maybe() }

// OneIn answers as the scenario says, or otherwise as a deviation.
func OneIn(n uint32) bool { return n == 1 || sched.Settings().Lucky != sched.Maybe() }

// Yield gives way.
func Yield() { sched.Yield() }

// YieldLocal gives way.
func YieldLocal() { sched.Yield() }

// YieldThread gives way.
func YieldThread() { sched.Yield() }

// MaxProcs returns the simulated GOMAXPROCS.
func MaxProcs() int {
	procs, _ := sched.Processors()
	return procs
}

// CPUs returns the simulated number of usable CPUs.
func CPUs() int {
	_, cpus := sched.Processors()
	return cpus
}

// Profiling answers as the scenario says.
func Profiling() bool { return sched.Settings().Profiling }

// Guard is a lock for the library's own short sections.
type Guard struct{ locked bool }

// Lock locks g.
func (g *Guard) Lock() {
	sched.Await(g, false, func() bool { return !g.locked })
	g.locked = true
}

// Unlock unlocks g. It takes no step, as delaying it only delays others.
func (g *Guard) Unlock() {
	sched.Touch(g, sched.Write)
	if !g.locked {
		sched.Failf("Unlock of an unlocked Guard")
	}
	g.locked = false
}

// Pool recycles the latest value first, so that stale pointers to it show.
type Pool[T any] struct{ free Global[[]*T] }

// Get returns a recycled or a zero T.
func (p *Pool[T]) Get() *T {
	sched.Step(p, sched.Write)
	free := p.free.Get()
	last := len(*free) - 1
	if last < 0 {
		return new(T)
	}
	v := (*free)[last]
	*free = (*free)[:last]
	return v
}

// Put offers v for recycling.
func (p *Pool[T]) Put(v *T) {
	sched.Touch(p, sched.Write)
	free := p.free.Get()
	if slices.Contains(*free, v) {
		sched.Failf("a value is put in its Pool twice")
	}
	*free = append(*free, v)
}

// Global holds a package's mutable state, which is zero at the start of a run.
type Global[T any] struct {
	run uint64
	v   T
}

// Get returns the state.
func (g *Global[T]) Get() *T {
	if run := sched.RunNumber(); g.run != run {
		*g = Global[T]{run: run}
	}
	return &g.v
}
