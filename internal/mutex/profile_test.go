package mutex_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/metrics"
	"runtime/pprof"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/locktest"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/waits"
)

// profileEverything records every blocking event until the test ends.
func profileEverything(t *testing.T) {
	runtime.SetBlockProfileRate(1)
	t.Cleanup(func() { runtime.SetBlockProfileRate(0) })
}

func profileMutexes(t *testing.T) {
	old := runtime.SetMutexProfileFraction(1)
	t.Cleanup(func() { runtime.SetMutexProfileFraction(old) })
}

// A profileCharge is a sum of profile records.
type profileCharge struct{ events, cycles int64 }

// charged sums the records whose stack has a function with the given suffix.
func charged(profile func([]runtime.BlockProfileRecord) (int, bool), function string) (sum profileCharge) {
	var records []runtime.BlockProfileRecord
	n, ok := profile(nil)
	for !ok {
		records = make([]runtime.BlockProfileRecord, 2*n)
		n, ok = profile(records)
	}
	for _, r := range records[:n] {
		frames := runtime.CallersFrames(r.Stack())
		for more := true; more; {
			var frame runtime.Frame
			if frame, more = frames.Next(); strings.HasSuffix(frame.Function, function) {
				sum.events += r.Count
				sum.cycles += r.Cycles
				break
			}
		}
	}
	return sum
}

// delayCharged returns the delay that the profile adds to profiledCall while f
// runs.
func delayCharged(t *testing.T, profile func([]runtime.BlockProfileRecord) (int, bool), f func()) time.Duration {
	t.Helper()
	var text strings.Builder
	if err := pprof.Lookup("mutex").WriteTo(&text, 1); err != nil {
		t.Fatal(err)
	}
	var perSecond float64
	_, rest, _ := strings.Cut(text.String(), "cycles/second=")
	if _, err := fmt.Sscan(rest, &perSecond); err != nil {
		t.Fatal(err)
	}
	before := charged(profile, ".profiledCall")
	f()
	cycles := charged(profile, ".profiledCall").cycles - before.cycles
	return time.Duration(float64(cycles) / perSecond * float64(time.Second))
}

// profiledCall marks a call for delayCharged.
func profiledCall(f func()) { f() }

func TestMutexProfileChargesTheHolder(t *testing.T) {
	const hold = 50 * time.Millisecond
	profileMutexes(t)
	// Waiters in order: L calls Lock, C LockContext, T TryLockFor, and X one that is cancelled.
	for _, line := range []string{"L", "LLLLLLLLLL", "LCLCLCL", "XLLXLLX", "CLLLL", "C", "CCCCCC", "TTTT", "XCTCX"} {
		for name, unlock := range map[string]func(*schedsync.Mutex){
			"Unlock": (*schedsync.Mutex).Unlock, "UnlockFair": (*schedsync.Mutex).UnlockFair,
		} {
			t.Run(line+"/"+name, func(t *testing.T) {
				testkit.Watchdog(t)
				var m schedsync.Mutex
				doomed, cancel := context.WithCancel(t.Context())
				start := time.Now()
				m.Lock()
				join := testkit.LineUp(len(line), func(i int) {
					switch line[i] {
					case 'L':
						m.Lock()
					case 'C':
						_ = m.LockContext(t.Context())
					case 'T':
						m.TryLockFor(time.Hour)
					case 'X':
						if m.LockContext(doomed) != nil {
							return
						}
					}
					// The runtime charges a holder for all plain waiters when it wakes one of
					// them. If it cannot, later holders are charged.
					if !strings.Contains(line, "L") || prim.Semaphores && line[0] != 'C' {
						m.Unlock()
					} else {
						profiledCall(m.Unlock)
					}
				})
				cancel()
				testkit.Asleep(len(line) - strings.Count(line, "X"))
				time.Sleep(hold)
				got := delayCharged(t, runtime.MutexProfile, func() {
					profiledCall(func() { unlock(&m) })
					join()
				})
				least := time.Duration(len(line)-strings.Count(line, "X")) * hold * 3 / 4
				most := time.Duration(len(line)) * time.Since(start) * 3 / 2
				if got < least || got > most {
					t.Errorf("the holder is charged %v, want %v to %v", got, least, most)
				}
			})
		}
	}
}

func TestEveryWaitFeedsTheMutexMetric(t *testing.T) {
	testkit.Watchdog(t)
	waited := func() float64 {
		sample := []metrics.Sample{{Name: "/sync/mutex/wait/total:seconds"}}
		metrics.Read(sample)
		return sample[0].Value.Float64()
	}
	var m schedsync.Mutex
	var rw schedsync.RWMutex
	ctx := t.Context()
	for name, c := range map[string]struct {
		holder schedsync.Locker
		pass   func()
	}{
		"LockContext":    {&m, func() { _ = m.LockContext(ctx); m.Unlock() }},
		"TryLockFor":     {&m, func() { m.TryLockFor(time.Hour); m.Unlock() }},
		"RLockContext":   {&rw, func() { _ = rw.RLockContext(ctx); rw.RUnlock() }},
		"behind readers": {rw.RLocker(), func() { _ = rw.LockContext(ctx); rw.Unlock() }},
	} {
		// The runtime times every eighth sleep of a goroutine, from a random start. One
		// goroutine that repeated the round could keep step with that, so each has its own.
		const rounds, hold = 640, 500 * time.Microsecond
		before := waited()
		rose := func() bool { return waited()-before > hold.Seconds() }
		for round := 0; round < rounds && !rose(); round++ {
			c.holder.Lock()
			join := testkit.LineUp(1, func(int) { c.pass() })
			time.Sleep(hold)
			c.holder.Unlock()
			join()
		}
		if !rose() {
			t.Errorf("%s leaves the metric as it was", name)
		}
	}
}

// While the mutex profile is on, an unlock may ring for sleepers that it does not pick.
func TestMutexContractsWhileProfiled(t *testing.T) {
	profileMutexes(t)
	profileEverything(t)
	locktest.Run(t, mutexSuite)
}

func TestMutexWhileProfilingComesAndGoes(t *testing.T) {
	testkit.Watchdog(t)
	profileMutexes(t)
	var m schedsync.Mutex
	var stop atomic.Bool
	defer testkit.Go(func() {
		for rate := 0; !stop.Load(); rate ^= 1 {
			runtime.SetMutexProfileFraction(rate)
			runtime.Gosched()
		}
	})()
	defer stop.Store(true)
	locktest.Stress(t, &m, 16, 1000)
}

func TestBlockProfileChargesTheWaiter(t *testing.T) {
	const hold = 10 * time.Millisecond
	profileEverything(t)
	check := func(name string, sleep, wake func()) {
		t.Helper()
		got := delayCharged(t, runtime.BlockProfile, func() {
			join := testkit.LineUp(1, func(int) { profiledCall(sleep) })
			time.Sleep(hold)
			wake()
			join()
		})
		if got < hold*3/4 {
			t.Errorf("%s is charged %v for a wait of over %v", name, got, hold)
		}
	}
	var p schedsync.Parker
	check("Park", p.Park, p.Unpark)
	var m schedsync.Mutex
	m.Lock()
	for name, sleep := range waits.Cond {
		c := schedsync.NewCond(&m)
		check(name, func() { sleep(c) }, c.Signal)
	}
	for name, lock := range waits.Mutex {
		check(name, func() { lock(&m) }, m.Unlock)
	}
	profileMutexes(t)
	check("Lock under the mutex profile", m.Lock, m.Unlock)
}
