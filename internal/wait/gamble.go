package wait

import "github.com/schedsync-go/schedsync/internal/prim"

// A Gamble is a way to wait that only sometimes pays, such as spinning for a holder
// that may not be running. Each loss doubles the number of chances that are passed
// up, and each win halves it. The zero value takes every chance.
//
// It is a hint: goroutines may race on it, at the cost of a wrong choice.
type Gamble struct{ pause, skip prim.Cell[uint32] }

// maxPause bounds what a hopeless Gamble costs, and how long a change goes unseen.
const maxPause = 127

// Try reports whether to take this chance. If so, Record must follow.
func (g *Gamble) Try() bool {
	skip := g.skip.Get()
	if skip > 0 {
		g.skip.Set(skip - 1)
	}
	return skip == 0
}

// Record notes how a chance turned out, and returns won.
func (g *Gamble) Record(won bool) bool {
	if won {
		g.pause.Set(g.pause.Get() / 2)
		return true
	}
	g.skip.Set(g.pause.Get())
	g.pause.Set(min(2*g.pause.Get()+1, maxPause))
	return false
}
