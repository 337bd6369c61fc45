//go:build schedsync_explore

package prim

import (
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
)

// Simulate is timed.Run with this package on the simulated machine. The code
// under it must use no Limit.
func Simulate(m timed.Machine, setUp func() func(proc int)) {
	Exploring = false
	defer func() { Exploring = true }()
	timed.Run(m, setUp)
}

// spares are the goroutines of a simulation that stand for those that Go starts.
var spares Global[struct {
	count     int
	tasks     []func()
	dismissed bool
}]

// Spare has the caller run the functions given to Go, until DismissSpares. It sleeps in between,
// so a start costs what a wake-up does.
func Spare() {
	s := spares.Get()
	for s.count++; !s.dismissed; {
		if len(s.tasks) == 0 {
			timed.Sleep(s)
			continue
		}
		task := s.tasks[0]
		s.tasks = s.tasks[1:]
		task()
	}
}

// DismissSpares makes all calls of Spare return.
func DismissSpares() {
	s := spares.Get()
	s.dismissed = true
	timed.Wake(s, s.count)
}

func goTimed(f func()) {
	if s := spares.Get(); s.count == 0 {
		f()
	} else {
		s.tasks = append(s.tasks, f)
		timed.Wake(s, 1)
	}
}

// lockTimed polls a few times before each sleep, as sync.Mutex does.
func (g *Guard) lockTimed() {
	const polls, pausesPerPoll = 4, 30
	timed.Write(g)
	for i := 1; g.locked; i++ {
		if i%(polls+1) == 0 {
			timed.Sleep(g)
		} else {
			timed.Spend(pausesPerPoll * timed.Pause)
		}
		timed.Read(g)
		if !g.locked {
			timed.Write(g)
		}
	}
	g.locked = true
}

func (g *Guard) unlockTimed() {
	timed.Write(g)
	g.locked = false
	timed.Wake(g, 1)
}

// await writes p, and sleeps on it until ready, under either scheduler.
func await[T any](p *T, ready func() bool) {
	if Exploring {
		sched.Await(p, false, ready)
		return
	}
	for timed.Write(p); !ready(); timed.Write(p) {
		timed.Sleep(p)
	}
}

// wakeTimed wakes up to n that are in await, if this is a simulation.
func wakeTimed[T any](p *T, n int) {
	if !Exploring {
		timed.Wake(p, n)
	}
}

// awaitWake sleeps on sleeper until *woken, and then writes word.
func awaitWake[T any](word *Word, sleeper *T, woken *bool) {
	if Exploring {
		sched.Await(word, false, func() bool { return *woken })
		return
	}
	timed.Sleep(sleeper)
	timed.Write(word)
}
