package rcu

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

func TestSynchronizeWaitsForEveryEarlierReader(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		expect(t, "never read", true, start(d.Synchronize))
		for range 4 { // on fresh epochs and on recycled ones
			outer, inner := d.ReadLock(), d.ReadLock()
			writer := start(d.Synchronize)
			d.ReadLock().Unlock()
			expect(t, "another reader came and went", false, writer)
			inner.Unlock()
			expect(t, "outer section open", false, writer)
			start(outer.Unlock)
			expect(t, "unlocked by another goroutine", true, writer)
		}
	})
}

func TestEachWriterWaitsForEarlierReadersOnly(t *testing.T) {
	for _, order := range [][]int{{0, 1, 2, 3}, {3, 2, 1, 0}, {1, 0, 3, 2}, {2, 0, 1, 3}} {
		inBubble(t, func(t *testing.T, d *Domain) {
			var guards []Guard
			var writers []*call
			for range order {
				guards = append(guards, d.ReadLock())
				writers = append(writers, start(d.Synchronize))
			}
			defer d.ReadLock().Unlock()
			left, free := make(map[int]bool), 0
			for _, i := range order {
				guards[i].Unlock()
				for left[i] = true; left[free]; {
					free++
				}
				expect(t, "all earlier readers left", true, writers[:free]...)
				expect(t, "an earlier reader stays", false, writers[free:]...)
			}
		})
	}
}

func TestDomainsAreIndependent(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		guard := d.ReadLock()
		held := start(d.Synchronize)
		var other Domain
		other.ReadLock().Unlock()
		other.Defer(func() {})
		expect(t, "other domain", true, start(other.Synchronize), start(other.Flush))
		expect(t, "own domain", false, held)
		guard.Unlock()
	})
}

func TestConcurrentWritersShareAGracePeriod(t *testing.T) {
	const writers = 16
	var d Domain
	d.grace.lock.Lock()
	wait := testkit.GoN(writers, func(int) { d.Synchronize() })
	testkit.AsleepIn(writers, "(*Domain).beginGrace")
	d.grace.lock.Unlock()
	wait()
	if n := d.grace.retirements.Load(); n != 1 {
		t.Errorf("%d writers took %d grace periods, want 1", writers, n)
	}
}

func TestWritersSleep(t *testing.T) {
	testkit.Watchdog(t)
	var d Domain
	guard := d.ReadLock()
	wait := testkit.GoN(8, func(int) { d.Synchronize() })
	if threads := testkit.Asleep(8); threads != 0 {
		t.Errorf("writers hold %d threads", threads)
	}
	testkit.Idle()
	guard.Unlock()
	wait()
}

// The reader stalls inside Unlock, between counting itself out and looking at
// the current epoch, while other writers make its epoch current again.
func TestLeaderWakesThoughItsEpochIsRecycled(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		guard := d.ReadLock()
		leader := start(d.Synchronize)
		d.Defer(func() {})
		guard.epoch.readers.Add(percpu.Leave)
		d.Synchronize()
		expect(t, "another writer dropped the epoch", true, leader, start(d.Flush))
	})
}

func TestCancelledWriterLeavesTheOthersWaiting(t *testing.T) {
	for quitter := range 3 {
		inBubble(t, func(t *testing.T, d *Domain) {
			ctx, cancel := context.WithCancel(t.Context())
			guard := d.ReadLock()
			var others []*call
			var cancelled *call
			var err error
			for i := range 3 {
				if i == quitter {
					cancelled = start(func() { err = d.SynchronizeContext(ctx) })
				} else {
					others = append(others, start(d.Synchronize))
				}
			}
			cancel()
			expect(t, "cancelled", true, cancelled)
			if !errors.Is(err, context.Canceled) {
				t.Errorf("SynchronizeContext = %v, want %v", err, context.Canceled)
			}
			others = append(others, start(d.Synchronize))
			expect(t, "reader inside", false, others...)
			guard.Unlock()
			expect(t, "reader left", true, others...)
		})
	}
}

func TestSynchronizeContextFollowsFakeTime(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		begin := time.Now()
		time.AfterFunc(time.Minute, d.ReadLock().Unlock)
		short, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := d.SynchronizeContext(short); !errors.Is(err, context.DeadlineExceeded) || time.Since(begin) != time.Second {
			t.Errorf("got %v after %v, want the deadline after 1s", err, time.Since(begin))
		}
		if err := d.SynchronizeContext(t.Context()); err != nil || time.Since(begin) != time.Minute {
			t.Errorf("got %v after %v, want nil after 1m", err, time.Since(begin))
		}
		if err := d.SynchronizeContext(short); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("a done context on an idle Domain gave %v", err)
		}
	})
}

func TestAbandonedGracePeriodsDoNotPileUp(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		defer d.ReadLock().Unlock()
		for range 100 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			guard := d.ReadLock()
			if d.SynchronizeContext(ctx) == nil {
				t.Fatal("a grace period ended under a reader")
			}
			guard.Unlock()
			cancel()
		}
		if n := len(d.grace.retired); n > 2 {
			t.Errorf("%d epochs are kept for one reader", n)
		}
	})
}

func TestGracePeriodNumbersPass32Bits(t *testing.T) {
	inBubble(t, func(t *testing.T, d *Domain) {
		d.grace.retirements.Store(1<<32 - 2)
		guard := d.ReadLock()
		writers := []*call{start(d.Synchronize), start(d.Synchronize), start(d.Synchronize)}
		expect(t, "reader inside", false, writers...)
		guard.Unlock()
		expect(t, "reader left", true, writers...)
	})
}

func TestReadSectionsDoNotAllocate(t *testing.T) {
	if annotate.Debug {
		t.Skip("the debug build keeps a record of each")
	}
	var v Value[[4]int]
	v.Store([4]int{})
	read := func() {
		_, guard := v.Read()
		guard.Unlock()
		v.domain.Synchronize()
	}
	read() // the first reader of each epoch makes its counts
	if n := testing.AllocsPerRun(1000, read); n != 0 {
		t.Errorf("a read section and a grace period allocate %v times", n)
	}
}

func TestMisusePanics(t *testing.T) {
	testkit.Watchdog(t)
	var d Domain
	testkit.Panics(t, "did not come from ReadLock", Guard{}.Unlock)
	testkit.Panics(t, "Defer of nil", func() { d.Defer(nil) })
	guard := d.ReadLock()
	guard.Unlock()
	guard.Unlock()
	testkit.Panics(t, "unlocked twice", d.Synchronize)
	d.ReadLock().Unlock()
	d.Synchronize() // the panic leaves nothing locked
}
