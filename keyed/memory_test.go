package keyed_test

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"
	"weak"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/keyed"
)

// liveBytes collects twice, as a pool outlasts one collection.
func liveBytes() int64 {
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestMemoryComesBackAfterAPeak(t *testing.T) {
	keys := 1_000_000
	if annotate.Enabled {
		keys = 30_000
	}
	const kept = 300 // enough to leave some in each table
	var m keyed.Mutex[int]
	before := liveBytes()
	for k := range keys {
		if !m.TryLock(k) {
			t.Fatalf("key %d is held up by others", k)
		}
	}
	peak := liveBytes() - before
	for k := keys - 1; k >= kept; k-- {
		m.Unlock(k)
	}
	few := liveBytes() - before
	for k := range kept {
		m.Unlock(k)
	}
	none := liveBytes() - before
	t.Logf("%d keys take %d bytes, %d take %d, and none %d", keys, peak, kept, few, none)
	if few > peak/10 || !annotate.Debug && none > 64<<10 {
		t.Error("the memory has not come back")
	}
	runtime.KeepAlive(&m)
}

func TestKeysAreNotKeptAlive(t *testing.T) {
	type key = *[64]byte
	giveUp := func(l locker[key], k key) {
		ctx, cancel := context.WithCancel(t.Context())
		join := testkit.Go(func() {
			if l.LockContext(ctx, k) == nil {
				t.Error("LockContext took a held key")
			}
		})
		testkit.Asleep(1)
		cancel()
		join()
	}
	for name, use := range map[string]func(locker[key], key){
		"Unlock":        func(l locker[key], k key) { nest(l, k) },
		"FailedTryLock": func(l locker[key], k key) { l.Lock(k); l.TryLock(k); l.Unlock(k) },
		"DoneContext":   func(l locker[key], k key) { _ = l.LockContext(cancelled(), k) },
		"CancelledWait": func(l locker[key], k key) { l.Lock(k); giveUp(l, k); l.Unlock(k) },
		"Wait": func(l locker[key], k key) {
			l.Lock(k)
			defer testkit.Go(func() { nest(l, k) })()
			testkit.Asleep(1)
			l.Unlock(k)
		},
		"AmongMany": func(l locker[key], k key) {
			keys := []key{k}
			for range 2000 {
				keys = append(keys, new([64]byte))
			}
			keys[0], keys[500] = keys[500], k
			for _, k := range keys {
				l.TryLock(k)
			}
			for _, k := range keys {
				l.Unlock(k)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			both(t, func(_ *testing.T, l locker[key]) {
				k := new([64]byte)
				gone := weak.Make(k)
				use(l, k)
				testkit.Eventually("the key to be collected", func() bool { runtime.GC(); return gone.Value() == nil })
				runtime.KeepAlive(l)
			})
		})
	}
}

func TestSteadyUseAllocatesNothing(t *testing.T) {
	if annotate.Enabled {
		t.Skip("watching allocates")
	}
	// A sync.Pool builds its lists anew on another P, and after each collection.
	testkit.SetProcs(t, 1)
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	both(t, func(t *testing.T, l locker[int]) {
		for _, held := range []int{1, 100, 10_000} {
			next := 0
			batch := func() { // of keys that have never been used
				for k := range held {
					l.Lock(next + k)
				}
				for k := range held {
					l.Unlock(next + k)
				}
				next += held
			}
			for range max(2000/held, 10) {
				batch()
			}
			if n := testing.AllocsPerRun(20, batch); n != 0 {
				t.Errorf("holding %d keys allocates %v times", held, n)
			}
		}
	})
}
