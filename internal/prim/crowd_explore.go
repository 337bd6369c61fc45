//go:build schedsync_explore

package prim

import "github.com/schedsync-go/schedsync/internal/explore/sched/timed"

// A Crowd is a Guard with a place where goroutines sleep until all are woken.
type Crowd struct {
	Guard
	wakes Word
}

// Sleep unlocks c, which must be locked, and sleeps until WakeAll.
func (c *Crowd) Sleep() {
	seen := c.wakes.Load()
	c.Unlock()
	await(&c.wakes, func() bool { return c.wakes.Plain != seen })
}

// WakeAll wakes those whose Sleep has unlocked c.
func (c *Crowd) WakeAll() {
	c.wakes.Add(1)
	wakeTimed(&c.wakes, timed.MaxProcs)
}
