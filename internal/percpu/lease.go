package percpu

import (
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Lease lends Counts to a lock that may hold no pointer. As in Dice and Kogan's
// BRAVO, they are in a table outside the lock. The lock keeps the lease's id, and
// the lease the hash of the lock's address, so neither keeps the other alive.
//
// A copy of the lock has another address, and a zeroed or new one has no id. So
// neither finds the lease, and nobody has to say that a lock has died: a lease
// that goes unused between two garbage collections is revoked. Its Counts are
// never lent again, so a reader that has stalled with them disturbs nobody.
//
// A dead reader cannot be told from a slow one. So the lease of a lock that dies
// read-locked stays until another lock at its address wants one, and writing an
// earlier copy back over a read-locked lock does not reset it.
//
//	status    meaning                   next
//	live      readers may stay          revoking (sweep), revoked (Acquire)
//	revoking  a sweep is scanning it    live (Renew, sweep), revoked (sweep)
//	revoked   final; it has no readers  -
//
// L1: a reader counts itself and then checks Live; a sweep sets revoking, fences
// and then scans. So a lease is never revoked under a reader (C1).
//
// L2: an address has at most one lease that is not revoked.
type Lease struct {
	Counts
	first  prim.Cell[[]Slot] // the slots that Counts began with
	owner  prim.Cell[uint64]
	id     prim.Cell[uint32] // its place in the table, below a serial number
	status prim.Word
	_      prim.Pad

	// Usage is for the lock's policy.
	Usage struct {
		Credit, Written prim.Cell[int64] // for a writer that has the lock
		Starts          wait.Gamble
	}
	swept prim.Cell[uint64] // entries at the last sweep, plus one
}

const (
	live = iota
	revoking
	revoked
)

const (
	placeBits = 13
	places    = 1 << placeBits
	// A lease is in one of the nearby places after the one that its owner picks.
	nearby = 8
)

// A Table holds the leases of the process. Its lock orders all that change it.
type Table struct {
	leases [places]prim.Ref[Lease]
	guard  prim.Guard
	serial prim.Cell[uint32]
	due    prim.Cell[bool] // a sweep is
}

var leases prim.Global[Table]

// Find returns the lease of the lock that keeps its id in *id, or nil.
func Find(id *prim.Word) *Lease {
	n := id.Load()
	if l := leases.Get().leases[n%places].Load(); l != nil && l.id.Get() == n && l.owner.Get() == prim.Hash(id) {
		return l
	}
	return nil
}

// Last returns the lease that the address id had last, if it is still there.
func Last(id *prim.Word) *Lease {
	t, owner := leases.Get(), prim.Hash(id)
	for i := range uint32(nearby) {
		if l := t.leases[place(owner, i)].Load(); l != nil && l.owner.Get() == owner {
			return l
		}
	}
	return nil
}

func place(owner uint64, i uint32) uint32 { return (uint32(owner>>(64-placeBits)) + i) % places }

// Quick is Slot, with one load less for a P that l has had from the start.
func (l *Lease) Quick(p int) *Slot {
	slots := l.first.Get()
	if uint(p) >= uint(len(slots)) {
		slots = l.table.Load().slots.Get()
	}
	return slotOf(slots, p)
}

// Live reports whether a reader that has counted itself may stay.
func (l *Lease) Live() bool { return l.status.Load() == live }

// Renew makes l live, unless it has been revoked.
func (l *Lease) Renew() bool {
	return l.Live() || l.status.CompareAndSwap(revoking, live) || l.Live()
}

// LockTable returns the table, locked. The caller must wait for no other lock
// before Unlock. A sweep may hold it for as long as a membarrier takes.
func LockTable() *Table {
	t := leases.Get()
	t.guard.Lock()
	return t
}

// Unlock unlocks t.
func (t *Table) Unlock() { t.guard.Unlock() }

// Acquire finds a lease for a lock that is using none, and stores its id in *id.
// It fails if the table has no room.
func (t *Table) Acquire(id *prim.Word) bool {
	if l := Last(id); l != nil {
		if inside, _ := l.Scan(); inside == 0 {
			id.Store(l.id.Get())
			return true
		}
		// An earlier lock at this address died read-locked, or a reader is backing out.
		l.status.Store(revoked)
		t.leases[l.id.Get()%places].Store(nil)
	}
	owner := prim.Hash(id)
	for i := range uint32(nearby) {
		if at := place(owner, i); t.leases[at].Load() == nil {
			t.serial.Set(t.serial.Get()%(1<<(32-placeBits)-1) + 1) // never 0
			l := new(Lease)
			l.grow()
			l.first.Set(l.table.Load().slots.Get())
			l.owner.Set(owner)
			l.id.Set(t.serial.Get()<<placeBits | at)
			t.leases[at].Store(l)
			id.Store(l.id.Get())
			t.sweepAfterGC()
			return true
		}
	}
	return false
}

func (t *Table) sweepAfterGC() {
	if !t.due.Get() {
		t.due.Set(true)
		prim.AfterGC(func() {
			t.guard.Lock()
			defer t.guard.Unlock()
			t.due.Set(false)
			if t.Sweep() > 0 {
				t.sweepAfterGC()
			}
		})
	}
}

// Sweep revokes the leases that nobody has entered since the last sweep, and
// returns how many are left.
func (t *Table) Sweep() (left int) {
	var unused []*Lease
	for l := range t.all {
		left++
		inside, entered := l.Scan()
		if inside == 0 && l.swept.Get() == entered+1 {
			l.status.Store(revoking)
			unused = append(unused, l)
		}
		l.swept.Set(entered + 1)
	}
	if len(unused) > 0 {
		fence.Others()
	}
	for _, l := range unused {
		if inside, _ := l.Scan(); inside != 0 {
			l.Renew()
		} else if l.status.CompareAndSwap(revoking, revoked) {
			t.leases[l.id.Get()%places].Store(nil)
			left--
		}
	}
	return left
}

func (t *Table) all(yield func(*Lease) bool) {
	for i := range t.leases {
		if l := prim.Peek(&t.leases[i]); l != nil && !yield(l) {
			return
		}
	}
}
