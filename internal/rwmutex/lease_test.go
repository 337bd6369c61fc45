package rwmutex

import (
	"reflect"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// keepLeases keeps the collector, and any sweep that it has begun, from a test.
func keepLeases(t *testing.T) {
	old := debug.SetGCPercent(-1)
	t.Cleanup(func() { debug.SetGCPercent(old) })
}

func read(rw *RWMutex, times int) {
	for range times {
		rw.RLock()
		rw.RUnlock()
	}
}

func write(rw *RWMutex) {
	rw.Lock()
	rw.Unlock()
}

// share has l look as if two Ps had each read so often since the last write, a while ago.
func share(l *percpu.Lease, reads int, ago time.Duration) {
	for p := range 2 {
		for range reads {
			l.Slot(p).Count(percpu.Enter)
			l.Slot(p).Count(percpu.Leave)
		}
	}
	l.Usage.Written.Set(prim.Now() - int64(ago))
}

// withLease returns a lock with a lease that has two slots or more, and no past.
func withLease(t *testing.T) (*RWMutex, *percpu.Lease) {
	keepLeases(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for {
		if rw := new(RWMutex); percpu.Last(&rw.core.lease) == nil {
			rw.core.startPerP()
			return rw, percpu.Find(&rw.core.lease)
		}
	}
}

func TestWritersKeepCountsOnlyWhileTheyPay(t *testing.T) {
	for name, c := range map[string]struct {
		between func(*percpu.Lease)
		pays    bool
	}{
		"many reads": {func(l *percpu.Lease) { share(l, readsPerWrite, timePerWrite) }, true},
		"few reads":  {func(l *percpu.Lease) { share(l, readsPerWrite/2, time.Second) }, false},
		"no time":    {func(l *percpu.Lease) { share(l, 10*readsPerWrite, -time.Hour) }, false},
		"one P": {func(l *percpu.Lease) {
			for range 10 * readsPerWrite {
				l.Slot(0).Count(percpu.Enter)
				l.Slot(0).Count(percpu.Leave)
			}
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			rw, l := withLease(t)
			for i := 0; i < 4*maxCredit && rw.core.has(perP); i++ {
				c.between(l)
				write(rw)
			}
			if rw.core.has(perP) != c.pays || !c.pays && rw.core != (protocol{}) {
				t.Errorf("the lock is %+v", &rw.core)
			}
		})
	}
}

func TestReadsPayInAdvanceForAFewWrites(t *testing.T) {
	rw, l := withLease(t)
	share(l, 1000*readsPerWrite, time.Second)
	writes := 0
	for ; rw.core.has(perP); writes++ {
		write(rw)
	}
	if writes <= maxCredit || writes > 2*maxCredit {
		t.Errorf("the counts lasted for %d writes", writes)
	}
}

func TestCountsThatDoNotPayStartEverLessOften(t *testing.T) {
	rw, l := withLease(t)
	for _, want := range []int{0, 1, 3, 7} {
		for rw.core.startPerP(); rw.core.has(perP); {
			write(rw)
		}
		skipped := 0
		for !l.Usage.Starts.Try() {
			skipped++
		}
		if skipped != want {
			t.Fatalf("%d chances were skipped, want %d", skipped, want)
		}
	}
}

func TestOneGoroutineNeverStartsTheCounts(t *testing.T) {
	rw := new(RWMutex)
	rw.RLock()
	read(rw, 1000*reviewEvery)
	if rw.RUnlock(); rw.core != (protocol{}) {
		t.Errorf("the lock is %+v", &rw.core)
	}
}

func TestOverdrawnCountIsRepaidFromTheLease(t *testing.T) {
	rw, _ := withLease(t)
	rw.RLock()
	rw.core.state.Add(central) // as by a reader that has not seen the lease
	if rw.TryLock() {
		t.Fatal("a writer got in before the debt was moved")
	}
	rw.core.rUnlock(0)
	if s := rw.core.state.Load(); s != perP || rw.core.hasReaders(s) {
		t.Errorf("the lock is %+v", &rw.core)
	}
}

// A reader that has stalled since the lock's last life may be the one that moves a debt.
func TestDebtorStaysUntilItsDebtIsMoved(t *testing.T) {
	testkit.Watchdog(t)
	rw, l := withLease(t)
	rw.core.state.Add(moving)
	var paid atomic.Bool
	wait := testkit.Go(func() {
		if rw.core.rUnlock(0); !paid.Load() {
			t.Error("RUnlock returned during the move")
		}
	})
	for range 1000 {
		if runtime.Gosched(); rw.TryLock() {
			t.Fatal("a writer got in during the move")
		}
	}
	paid.Store(true)
	rw.core.clear(moving)
	wait()
	if inside, _ := l.Scan(); inside != 0 || rw.core.state.Load() != perP {
		t.Errorf("the lease counts %d, and the lock is %+v", inside, &rw.core)
	}
}

func overwrite(to, from *RWMutex) { reflect.ValueOf(to).Elem().Set(reflect.ValueOf(from).Elem()) }

func TestCopyOfAnIdleLockIsIndependent(t *testing.T) {
	testkit.Watchdog(t)
	original, copied := new(RWMutex), new(RWMutex)
	original.RLock() // enters centrally, and leaves under per-P counts
	original.core.startPerP()
	original.RLock()
	original.RUnlock()
	original.RUnlock()
	for _, pair := range [][2]*RWMutex{{copied, original}, {original, copied}} {
		original.core.startPerP()
		overwrite(copied, original)
		read, written := pair[0], pair[1]
		read.RLock()
		if write(written); read.TryLock() {
			t.Fatal("a writer got in beside a reader")
		}
		read.RUnlock()
		write(read)
	}
}

func TestNewLockAtTheAddressOfOneThatDiedReadLocked(t *testing.T) {
	testkit.Watchdog(t)
	other := new(RWMutex)
	other.core.startPerP()
	for _, successor := range []*RWMutex{new(RWMutex), other} {
		rw := new(RWMutex)
		rw.core.startPerP()
		rw.RLock()
		overwrite(rw, successor)
		read(rw, 1)
		rw.core.startPerP()
		write(rw)
	}
}

func TestLeaseIsRevokedOnlyWhileUnused(t *testing.T) {
	testkit.Watchdog(t)
	held, idle := new(RWMutex), new(RWMutex)
	held.core.startPerP()
	held.RLock()
	idle.core.startPerP()
	testkit.Eventually("the sweep", func() bool { runtime.GC(); return percpu.Find(&idle.core.lease) == nil })
	if held.TryLock() {
		t.Fatal("a writer got in beside a reader")
	}
	held.RUnlock()
	write(held)
	if read(idle, 1); idle.core != (protocol{}) {
		t.Errorf("a lock without a lease is %+v", &idle.core)
	}
}

// Reads scale because they write nothing that readers share.
func TestPerPReadersLeaveTheLockUntouched(t *testing.T) {
	keepLeases(t)
	rw := newSteeredRW(countsOn)
	testkit.GoN(8, func(int) {
		for range 1000 {
			rw.RLock()
			if s := rw.core.state.Load(); s != perP {
				t.Errorf("a reader finds state %#x", s)
			}
			rw.RUnlock()
		}
	})()
	rw.checkIdle(t)
}

func TestFailedTryLockHoldsNoReaderBack(t *testing.T) {
	eachRW(t, func(t *testing.T, rw *steeredRW) {
		stop := make(chan struct{})
		defer testkit.Go(func() {
			for {
				select {
				case <-stop:
					return
				default:
				}
				if rw.TryLock() {
					rw.Unlock()
				}
			}
		})()
		defer close(stop)
		for range 20_000 {
			rw.RLock()
			if !rw.TryRLock() {
				t.Error("TryRLock failed under a read lock")
				rw.RUnlock()
				return
			}
			rw.RUnlock()
			rw.RUnlock()
		}
	})
}
