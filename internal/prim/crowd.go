package prim

// A Crowd is a Guard with a Line in which goroutines sleep until all are woken.
type Crowd struct {
	Guard
	line Line
}

// leaving is a Guard that a Line unlocks, and does not lock again.
type leaving struct{ *Guard }

func (leaving) Lock() {}

// Sleep unlocks c, which must be locked, and sleeps until WakeAll.
func (c *Crowd) Sleep() {
	c.line.Init(leaving{&c.Guard})
	c.line.Sleep()
}

// WakeAll wakes those whose Sleep has unlocked c.
func (c *Crowd) WakeAll() { c.line.WakeAll() }
