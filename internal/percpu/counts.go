// Package percpu counts readers on each P, so that they share no cache line.
package percpu

import (
	"math/bits"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// Counts counts the readers that are inside. The zero value has none.
//
// Readers and one writer at a time meet as in Dekker's algorithm:
//
//	reader: Add, then load the writer's flag
//	writer: store its flag, Fence, then Scan
//
// C1: either the reader sees the flag, or the Scan sees the reader's count.
// Atomic counts give that by themselves; for plain ones, see fence.go.
type Counts struct {
	table prim.Pointer[table]
	eager prim.Word // see lightEvery
}

// A table has a slot for each P. When GOMAXPROCS outgrows it, a larger one
// takes over, and the counts of both add up. Nothing is ever moved or reset.
type table struct {
	slots prim.Cell[[]Slot]
	older prim.Cell[*table]
	noted prim.Cell[[]prim.Cell[uint64]] // the entries of each slot at the last Spread
}

// A Slot holds the counts of one P, which alone writes them. They only grow: a
// reader may enter on one slot and leave on another.
type Slot struct {
	counts [2]prim.Word64 // by side
	light  prim.Word      // see fence.go
	_      [128 - 20]byte
}

// A Side is one end of a read section.
type Side uint8

// The sides.
const (
	Enter Side = iota
	Leave
)

// Add counts the caller as entering or leaving. It never waits.
func (c *Counts) Add(side Side) {
	s := c.Slot(prim.Pin())
	done := s != nil && s.Count(side)
	prim.Unpin()
	if !done {
		c.Finish(s, side)
	}
}

// Slot returns the slot of P number p, to which the caller is pinned, or nil.
//
// Slot, Count and Finish are the steps of Add. The first two inline, so a
// fast path that spells them out saves a call.
func (c *Counts) Slot(p int) *Slot {
	if t := c.table.Load(); t != nil {
		return slotOf(t.slots.Get(), p)
	}
	return nil
}

func slotOf(slots []Slot, p int) *Slot {
	if !prim.Pins {
		p &= len(slots) - 1 // slots are shared, and written atomically
	}
	if uint(p) < uint(len(slots)) {
		return &slots[p]
	}
	return nil
}

// Count counts the caller, who is still pinned, and reports whether that is all.
func (s *Slot) Count(side Side) (done bool) {
	if !prim.PlainStores {
		s.counts[side].Add(1)
		return true
	}
	n := prim.IncPlain(&s.counts[side])
	if prim.FenceMode.Load() < s.light.Load() { // in this order (C2)
		return true
	}
	prim.Fence()
	return n%reviewEvery != 0
}

// Finish completes Add, once the caller has unpinned, if s is nil or its Count was
// not done. It is harmless after one that was.
func (c *Counts) Finish(s *Slot, side Side) {
	if s != nil {
		c.review(s, side)
		return
	}
	c.grow()
	c.Add(side)
}

// grow makes sure of a slot for the caller's P.
func (c *Counts) grow() {
	need := prim.Pin() + 1
	prim.Unpin()
	if procs := prim.MaxProcs(); prim.Pins {
		need = max(need, procs)
	} else {
		need = 2 * procs // makes collisions rarer
	}
	old := c.table.Load()
	if old != nil && len(old.slots.Get()) >= need {
		return
	}
	t := new(table)
	t.slots.Set(make([]Slot, 1<<bits.Len(uint(need-1))))
	t.noted.Set(make([]prim.Cell[uint64], len(t.slots.Get())))
	t.older.Set(old)
	c.table.CompareAndSwap(old, t)
}

// slots yields every slot.
func (c *Counts) slots(yield func(*Slot) bool) {
	for t := c.table.Load(); t != nil; t = t.older.Get() {
		slots := t.slots.Get()
		for i := range slots {
			if !yield(&slots[i]) {
				return
			}
		}
	}
}

// Scan returns the number of readers inside, and of all that ever entered.
//
// It is no snapshot. But it sums those who left first, and they all entered
// before that, so it never misses a reader that is inside throughout. It may
// count one that came and went meanwhile. Only unbalanced use makes it negative.
func (c *Counts) Scan() (inside int64, entered uint64) {
	left := c.sum(Leave)
	entered = c.sum(Enter)
	return int64(entered - left), entered
}

func (c *Counts) sum(side Side) (total uint64) {
	for s := range c.slots {
		total += s.counts[side].Load()
	}
	return total
}

// Spread returns how many Ps have had entries since the last call, and how many entries all
// but the busiest have had. Calls must not overlap.
func (c *Counts) Spread() (procs int, entries uint64) {
	var most uint64
	for t := c.table.Load(); t != nil; t = t.older.Get() {
		slots, noted := t.slots.Get(), t.noted.Get()
		for i := range slots {
			n := slots[i].counts[Enter].Load()
			if since := n - noted[i].Get(); since != 0 {
				procs, entries, most = procs+1, entries+since, max(most, since)
				noted[i].Set(n)
			}
		}
	}
	return procs, entries - most
}
