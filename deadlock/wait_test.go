//go:build schedsync_debug

package deadlock_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/deadlock"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/rcu"
)

// stall makes a wait that lasts until its report, which shows that the limit
// has passed for all earlier waits too. No other wait begins or ends meanwhile.
func stall(t *testing.T, got inbox, l locker) {
	t.Helper()
	first(l)
	wait := testkit.Go(func() { second(l) })
	got.await(t, deadlock.LongWait, "second", "first")
	l.Unlock()
	wait()
	l.Unlock()
}

func TestLongWaitNamesTheHolderOnce(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		defer deadlock.SetWaitLimit(time.Millisecond)()
		l := fresh()
		wait := testkit.Go(func() {
			first(l)
			second(l)
		})
		got.await(t, deadlock.LongWait, "second", "first")
		stall(t, got, fresh())
		l.Unlock()
		wait()
		l.Unlock()
	})
}

func TestNextHolderIsReportedToo(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		l := fresh()
		first(l)
		wait := testkit.GoN(2, func(int) { second(l) })
		testkit.Asleep(2)
		defer deadlock.SetWaitLimit(time.Millisecond)()
		got.await(t, deadlock.LongWait, "second", "first")
		l.Unlock()
		got.await(t, deadlock.LongWait, "second", "second")
		l.Unlock()
		wait()
		l.Unlock()
	})
}

func stay(l readLocker) { l.RLock() }

func TestLongWaitNamesTheReadersThatStay(t *testing.T) {
	each(t, func(t *testing.T, fresh func() readLocker, got inbox) {
		defer deadlock.SetWaitLimit(time.Millisecond)()
		l := fresh()
		first(l.RLocker())
		testkit.Go(func() { nest(l.RLocker()) })()
		testkit.Go(func() { stay(l) })()
		wait := testkit.Go(func() { nest(l) })
		got.await(t, deadlock.LongWait, "nest", "stay", "first")
		l.RUnlock()
		l.RUnlock()
		wait()
	})
}

func TestBusyLockIsSilent(t *testing.T) {
	const crowd, hold, limit = 2000, 30 * time.Microsecond, 20 * time.Millisecond
	each(t, func(_ *testing.T, fresh func() locker, got inbox) {
		l := fresh()
		var entries []time.Time
		l.Lock()
		wait := testkit.GoN(crowd, func(int) {
			l.Lock()
			defer l.Unlock()
			now := time.Now()
			for entries = append(entries, now); time.Since(now) < hold; {
			}
		})
		entries = append(entries, time.Now())
		restore := deadlock.SetWaitLimit(limit)
		l.Unlock()
		wait()
		entries = append(entries, time.Now())
		// A holder that a loaded machine kept off the CPU is rightly reported.
		excused := 0
		for i := range entries[1:] {
			if entries[i+1].Sub(entries[max(i-1, 0)]) >= limit {
				excused++
			}
		}
		restore()
		for ; excused > 0 && len(got) > 0; excused-- {
			<-got
		}
	})
}

func TestBubbles(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		a, b := fresh(), fresh()
		synctest.Test(t, func(*testing.T) { pair(a, b) })
		synctest.Test(t, func(*testing.T) { nest(b, a) })
		got.await(t, deadlock.Cycle, "first", "second", "nest", "nest")

		defer deadlock.SetWaitLimit(time.Millisecond)()
		synctest.Test(t, func(*testing.T) { nest(a) })
		stall(t, got, fresh()) // the bubble has left the timer in working order
	})
}

func TestWaitStuckInABubble(t *testing.T) {
	each(t, func(t *testing.T, fresh func() locker, got inbox) {
		defer deadlock.SetWaitLimit(time.Millisecond)()
		l := fresh()
		synctest.Test(t, func(t *testing.T) {
			first(l)
			wait := testkit.Go(func() { second(l) })
			got.await(t, deadlock.LongWait, "second", "first")
			l.Unlock()
			wait()
			l.Unlock()
		})
	})
}

func linger(d *rcu.Domain) rcu.Guard { return d.ReadLock() }
func retire(d *rcu.Domain)           { d.Synchronize() }

func TestStalledGracePeriodNamesTheReaderThatStays(t *testing.T) {
	got := listen(t)
	defer deadlock.SetWaitLimit(time.Millisecond)()
	var d rcu.Domain
	guard := linger(&d)
	testkit.Go(func() { d.ReadLock().Unlock() })()
	wait := testkit.Go(func() { retire(&d) })
	got.await(t, deadlock.StalledGracePeriod, "retire", "linger")
	guard.Unlock()
	wait()
}

func TestReadSectionsImplyNoOrder(t *testing.T) {
	listen(t)
	var d rcu.Domain
	var l schedsync.Mutex
	outer := d.ReadLock()
	d.ReadLock().Unlock()
	nest(&l)
	outer.Unlock()
	l.Lock()
	d.ReadLock().Unlock()
	d.Synchronize()
	l.Unlock()
}

func TestFakeTimeIsNoLongWait(t *testing.T) {
	listen(t)
	synctest.Test(t, func(*testing.T) {
		var l schedsync.ParkMutex
		l.Lock()
		wait := testkit.Go(func() { nest(&l) })
		time.Sleep(24 * time.Hour)
		l.Unlock()
		wait()
	})
}

func TestCallersThatGiveUpInTurnAreALongWait(t *testing.T) {
	each(t, func(t *testing.T, fresh func() timedLocker, got inbox) {
		defer deadlock.SetWaitLimit(20 * time.Millisecond)()
		l := fresh()
		first(l)
		for len(got) == 0 {
			testkit.Go(func() { l.TryLockFor(100 * time.Microsecond) })()
		}
		if text := got.await(t, deadlock.LongWait); !strings.Contains(text, ".first\n") {
			t.Errorf("the holder is not named:\n%s", text)
		}
		l.Unlock()
	})
}
