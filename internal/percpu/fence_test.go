//go:build linux && amd64 && !race && !purego

package percpu

import (
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/refuse"
)

// onOneP returns counts whose slot 0 is the caller's, and whose slot 1 is that of
// a P that has gone. It selects mode whatever the kernel grants.
func onOneP(t *testing.T, mode uint32) *Counts {
	old := prim.FenceMode.Swap(mode)
	t.Cleanup(func() { prim.FenceMode.Store(old) })
	c := new(Counts)
	testkit.SetProcs(t, 2)
	c.grow()
	testkit.SetProcs(t, 1)
	return c
}

// readsUntilLight returns how many reads turn slot 0 light, or 0 if none do.
func readsUntilLight(c *Counts) int {
	for n := 1; n <= 2*lightEvery; n++ {
		c.Add(Enter)
		c.Add(Leave)
		if c.Slot(0).light.Load() != 0 {
			return n
		}
	}
	return 0
}

func TestSlotsTurnLightSoonerWhileReadersYield(t *testing.T) {
	c := onOneP(t, fence.Asymmetric)
	for round := range maxEager + 3 {
		if got, want := readsUntilLight(c), lightEvery>>min(round, maxEager); got != want {
			t.Fatalf("after %d fences, the slot turned light in %d reads, want %d", round, got, want)
		}
		c.Fence(time.Microsecond)
	}
	c.Slot(1).light.Store(1)
	c.Fence(time.Microsecond)
	if eager := c.eager.Load(); eager != 0 {
		t.Errorf("eager = %d after a forced fence", eager)
	}
}

func TestNoSlotTurnsLightWithoutMembarrier(t *testing.T) {
	if n := readsUntilLight(onOneP(t, fence.ForGood)); n != 0 {
		t.Errorf("the slot turned light after %d reads", n)
	}
}

func TestYieldClearsTheSlotsOfOnePAndFenceAll(t *testing.T) {
	c := onOneP(t, fence.Asymmetric)
	outgrown, othersOutgrown := c.Slot(0), c.Slot(1)
	testkit.SetProcs(t, 4)
	c.grow()
	testkit.SetProcs(t, 1)
	for s := range c.slots {
		s.light.Store(1)
	}
	c.Yield()
	for s := range c.slots {
		if cleared, own := s.light.Load() == 0, s == c.Slot(0) || s == outgrown; cleared != own {
			t.Errorf("Yield cleared a slot: %t; it is the caller's: %t", cleared, own)
		}
	}
	c.Fence(0)
	if othersOutgrown.light.Load() != 0 || c.Slot(3).light.Load() != 0 {
		t.Error("Fence left a slot light")
	}
}

// A refusal shows whether Fence makes the system call.
func TestFenceCallsMembarrierOnlyForALightSlot(t *testing.T) {
	if !refuse.InChild(t) {
		return
	}
	c := onOneP(t, fence.Asymmetric)
	refuse.Must(t, refuse.Membarrier(unix.EPERM))
	c.Slot(0).light.Store(1)
	c.Fence(0)
	if prim.FenceMode.Load() != fence.Asymmetric {
		t.Fatal("Fence called membarrier for the caller's own slot")
	}
	c.Slot(1).light.Store(1)
	c.Fence(0)
	if prim.FenceMode.Load() != fence.ForGood {
		t.Fatal("Fence did not call membarrier for another P's slot")
	}
	if n := readsUntilLight(c); n != 0 {
		t.Errorf("a slot turned light %d reads after the refusal", n)
	}
}
