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
//	reader: Enter or Leave, then load the writer's flag
//	writer: store its flag, Fence, then Scan
//
// C1: either the reader sees the flag, or the Scan sees the reader's count.
//
// With plain stores, a reader fences itself unless light is set, which it
// checks after its store. Fence clears light and then fences every goroutine,
// which covers all who saw it set. Whoever sees it set anew comes after the
// writer's flag. Readers set it after a long quiet, so that the cost of the
// next Fence has been saved already.
type Counts struct {
	table   prim.Pointer[table]
	light   prim.Word
	fences  prim.Word // calls of Fence
	adopted prim.Word64
}

// A table has a slot for each P. When GOMAXPROCS outgrows it, a larger one
// takes over, and the counts of both add up. Nothing is ever moved or reset.
type table struct {
	slots prim.Cell[[]slot]
	older prim.Cell[*table]
}

// A slot's counts only grow, and only its P writes them. A reader may enter on
// one slot and leave on another.
type slot struct {
	counts [2]prim.Word64 // by side
	fences prim.Word      // Counts.fences at the last review
	_      [128 - 20]byte
}

// A Side is one end of a read section.
type Side uint8

// The sides.
const (
	Enter Side = iota
	Leave
)

// reviewEvery is the number of self-fenced reads that cost about one FenceAll.
const reviewEvery = 8192

// Add counts the caller as entering or leaving. It never waits.
func (c *Counts) Add(side Side) {
	t := c.table.Load()
	if t == nil {
		c.grow(t, 0, side)
		return
	}
	slots := t.slots.Get()
	p := prim.Pin()
	if !prim.Pins {
		p &= len(slots) - 1 // slots are shared, and written atomically
	}
	if uint(p) >= uint(len(slots)) {
		prim.Unpin()
		c.grow(t, p, side)
		return
	}
	s := &slots[p]
	if !prim.PlainStores {
		s.counts[side&1].Add(1)
		prim.Unpin()
		return
	}
	n := prim.IncPlain(&s.counts[side&1])
	prim.Unpin()
	if c.light.Load() == 0 {
		prim.Fence()
		prim.WantAsymmetric()
		if n%reviewEvery == 0 && side == Enter {
			c.review(s)
		}
	}
}

// grow replaces a table that has no slot for P number p, and retries Add.
func (c *Counts) grow(old *table, p int, side Side) {
	need := max(p+1, prim.MaxProcs())
	if !prim.Pins {
		need *= 2 // makes collisions rarer
	}
	t := new(table)
	t.slots.Set(make([]slot, 1<<bits.Len(uint(need-1))))
	t.older.Set(old)
	c.table.CompareAndSwap(old, t)
	c.Add(side)
}

// review sets light if no writer came since the slot's last review.
func (c *Counts) review(s *slot) {
	fences := c.fences.Load()
	if s.fences.Swap(fences) == fences && prim.FenceMode.Load() == prim.Asymmetric {
		c.light.Store(1)
	}
}

// Fence is the writer's half of C1. Calls must not overlap.
func (c *Counts) Fence() {
	if !prim.PlainStores {
		return
	}
	c.fences.Add(1)
	if c.light.Load() != 0 {
		c.light.Store(0)
		prim.FenceAll()
	}
}

// Adopt counts n readers that entered without being counted here.
func (c *Counts) Adopt(n uint64) { c.adopted.Add(n) }

// Scan returns the number of readers inside, and of all that ever entered.
//
// It is no snapshot. But it sums those who left first, and they all entered
// before that, so it never misses a reader that is inside throughout. It may
// count one that came and went meanwhile. Only unbalanced use makes it negative.
func (c *Counts) Scan() (inside int64, entered uint64) {
	left := c.sum(Leave)
	entered = c.sum(Enter) + c.adopted.Load()
	return int64(entered - left), entered
}

func (c *Counts) sum(side Side) (total uint64) {
	for t := c.table.Load(); t != nil; t = t.older.Get() {
		slots := t.slots.Get()
		for i := range slots {
			total += slots[i].counts[side].Load()
		}
	}
	return total
}
