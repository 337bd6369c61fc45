package percpu

import (
	"runtime"
	"testing"
	"weak"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// withTable keeps the collector's sweeps out of a test.
func withTable(t *testing.T) *Table {
	table := LockTable()
	t.Cleanup(table.Unlock)
	return table
}

// newID returns a word on the heap, as that of a lock is.
//
//go:noinline
func newID() *prim.Word { return new(prim.Word) }

func acquire(t *testing.T, table *Table, id *prim.Word) *Lease {
	t.Helper()
	if !table.Acquire(id) || Find(id) == nil {
		t.Fatal("there is no lease")
	}
	return Find(id)
}

func TestOnlyItsOwnerFindsALease(t *testing.T) {
	table, id, copied := withTable(t), newID(), newID()
	l := acquire(t, table, id)
	if copied.Store(id.Load()); Find(copied) != nil {
		t.Error("a copy finds the lease")
	}
	old := id.Swap(0)
	if Find(id) != nil {
		t.Error("a zeroed lock finds the lease")
	}
	if acquire(t, table, id) != l {
		t.Error("an empty lease is not lent again to the same address")
	}

	l.Add(Enter) // and the lock dies
	if id.Store(0); acquire(t, table, id) == l || l.Renew() {
		t.Error("a new lock inherits the readers of a dead one")
	}
	if id.Store(old); Find(id) != nil {
		t.Error("an old id finds the new lease")
	}
}

func TestQuickFindsThePsThatCameLater(t *testing.T) {
	testkit.SetProcs(t, 1)
	l := acquire(t, withTable(t), newID())
	procs := 4 * len(l.first.Get())
	testkit.SetProcs(t, procs)
	l.grow()
	for p := range procs {
		if l.Quick(p) == nil {
			t.Errorf("P %d has no slot", p)
		}
	}
}

func TestSweepRevokesOnlyUnusedLeases(t *testing.T) {
	table := withTable(t)
	unused, held, used := newID(), newID(), newID()
	l := acquire(t, table, unused)
	acquire(t, table, held).Add(Enter)
	acquire(t, table, used)
	for range 3 {
		Find(used).Add(Enter)
		Find(used).Add(Leave)
		table.Sweep()
	}
	if Find(unused) != nil || l.Renew() || Find(held) == nil || !Find(held).Live() || Find(used) == nil {
		t.Errorf("unused: %p, held: %p, used: %p", Find(unused), Find(held), Find(used))
	}
	Find(held).Add(Leave)
}

func TestCollectionsReclaimAFullTable(t *testing.T) {
	ids := make([]prim.Word, 2*places)
	var lent []weak.Pointer[Lease]
	table := LockTable()
	for i := range ids {
		if table.Acquire(&ids[i]) {
			lent = append(lent, weak.Make(Find(&ids[i])))
		}
	}
	table.Unlock()
	if len(lent) < places*9/10 || len(lent) > places {
		t.Fatalf("%d places hold %d leases", places, len(lent))
	}
	for _, l := range lent {
		testkit.Eventually("a lease to be collected", func() bool {
			if l.Value() == nil {
				return true
			}
			runtime.GC()
			return false
		})
	}
}
