package percpu

import (
	"reflect"
	"runtime"
	"testing"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/locktest"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func TestMain(m *testing.M) {
	locktest.Main(m)
}

func checkScan(t *testing.T, c *Counts, wantInside int64, wantEntered uint64) {
	t.Helper()
	if inside, entered := c.Scan(); inside != wantInside || entered != wantEntered {
		t.Errorf("Scan() = %d, %d, want %d, %d", inside, entered, wantInside, wantEntered)
	}
}

func TestScan(t *testing.T) {
	var c Counts
	c.Yield()
	c.Fence(0)
	checkScan(t, &c, 0, 0)
	if c.table.Load() != nil {
		t.Error("a writer allocated slots")
	}
	c.Add(Enter)
	c.Add(Enter)
	c.Add(Leave)
	checkScan(t, &c, 1, 2)
	c.Add(Leave)
	c.Add(Leave)
	checkScan(t, &c, -1, 2)
}

func TestSpreadLeavesOutTheBusiestP(t *testing.T) {
	testkit.SetProcs(t, 4)
	var c Counts
	c.grow()
	for _, step := range []struct {
		entries     [4]uint64
		wantProcs   int
		wantEntries uint64
	}{{[4]uint64{5, 9, 0, 2}, 3, 7}, {[4]uint64{}, 0, 0}, {[4]uint64{2: 8}, 1, 0}} {
		for p, n := range step.entries {
			c.Slot(p).counts[Enter].Add(n)
		}
		if procs, entries := c.Spread(); procs != step.wantProcs || entries != step.wantEntries {
			t.Errorf("after %v, Spread() = %d, %d", step.entries, procs, entries)
		}
	}
}

func TestCountsMayWrap(t *testing.T) {
	var c Counts
	c.grow()
	c.Slot(0).counts[Enter].Store(^uint64(0))
	c.Slot(0).counts[Leave].Store(^uint64(0))
	c.Add(Enter)
	checkScan(t, &c, 1, 0)
}

func TestSlotFillsTwoCacheLines(t *testing.T) {
	if size := reflect.TypeFor[Slot]().Size(); size != 128 {
		t.Errorf("a Slot takes %d bytes", size)
	}
}

func TestReadersOutliveTheirTableAndTheirP(t *testing.T) {
	var c Counts
	var n int64
	for _, procs := range []int{1, 3, 17} {
		testkit.SetProcs(t, procs)
		c.grow()
		if got := len(c.table.Load().slots.Get()); got < procs {
			t.Fatalf("%d slots for %d Ps", got, procs)
		}
		c.Slot(procs - 1).Count(Enter)
		n++
		checkScan(t, &c, n, uint64(n))
	}
	testkit.SetProcs(t, 1)
	for range n {
		c.Add(Leave)
	}
	checkScan(t, &c, 0, uint64(n))
}

// One reader stays. Others come and go, on whatever P they find themselves, and
// must neither hide it nor lose a count.
func TestScanMissesNobodyWhileReadersMigrate(t *testing.T) {
	testkit.Watchdog(t)
	testkit.SetProcs(t, 1)
	const workers = 8
	var c Counts
	var stop prim.Word
	var total prim.Word64
	c.Add(Enter)
	wait := testkit.GoN(workers, func(int) {
		n := uint64(0)
		for ; stop.Load() == 0; n++ {
			c.Add(Enter)
			if n%64 == 0 {
				testkit.Go(func() { c.Add(Leave) })()
				runtime.Gosched()
			} else {
				c.Add(Leave)
			}
		}
		total.Add(n)
	})
	var last uint64
	for _, procs := range []int{2, 1, 5, 2, 9, 1, 17, 2} {
		runtime.GOMAXPROCS(procs)
		for i := range 2000 {
			inside, entered := c.Scan()
			if inside < 1 || entered < last {
				t.Errorf("Scan() = %d, %d with a reader inside, after %d had entered", inside, entered, last)
				break
			}
			if last = entered; i%200 == 0 {
				c.Fence(0)
				runtime.Gosched()
			}
		}
	}
	stop.Store(1)
	wait()
	checkScan(t, &c, 1, total.Load()+1)
}

// A reader and a writer start at the same moment, and one must see the other (C1).
func TestReaderAndWriterNeverMissEachOther(t *testing.T) {
	testkit.Watchdog(t)
	testkit.SetProcs(t, 2)
	const rounds = 4000
	var c Counts
	var s struct {
		flag, arrivals, seen struct {
			prim.Word
			_ prim.Pad
		}
	}
	meet := func(n uint32) {
		s.arrivals.Add(1)
		for spins := 1; s.arrivals.Load() < 2*n; spins++ {
			if spins%1024 == 0 {
				prim.Yield()
				prim.YieldThread()
			}
		}
	}
	defer testkit.Go(func() {
		for round := uint32(1); round <= rounds; round++ {
			if slot := c.Slot(prim.Pin()); slot != nil && round%2 == 0 && prim.PlainStores {
				slot.light.Store(1)
			}
			prim.Unpin()
			meet(3*round - 2)
			c.Add(Enter)
			s.seen.Store(s.flag.Load())
			meet(3*round - 1)
			c.Add(Leave)
			meet(3 * round)
		}
	})()
	for round := uint32(1); round <= rounds; round++ {
		meet(3*round - 2)
		s.flag.Store(round)
		c.Fence(0)
		inside, _ := c.Scan()
		meet(3*round - 1)
		if inside == 0 && s.seen.Load() != round {
			t.Errorf("round %d: neither saw the other", round)
		}
		meet(3 * round)
	}
}
