//go:build !schedsync_explore

package prim

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/rt"
)

// A Crowd is a Guard with a place where any number of goroutines sleep until
// all are woken. It is the cheapest way to do that which lets a synctest
// bubble's clock advance.
type Crowd struct {
	Guard
	cond sync.Cond
}

// leaving is a Guard that a sync.Cond unlocks, and does not lock again.
type leaving struct{ *Guard }

func (leaving) Lock() {}

// Sleep unlocks c, which must be locked, and sleeps until WakeAll.
//
//go:norace
func (c *Crowd) Sleep() {
	if c.cond.L == nil {
		c.cond.L = leaving{&c.Guard}
	}
	rt.RaceDisable()
	c.cond.Wait()
	rt.RaceEnable()
}

// WakeAll wakes those whose Sleep has unlocked c.
func (c *Crowd) WakeAll() {
	rt.RaceDisable()
	c.cond.Broadcast()
	rt.RaceEnable()
}
