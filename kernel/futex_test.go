package kernel

import (
	"errors"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

type backend struct {
	wait func(addr *uint32, val uint32, timeout time.Duration) error
	wake func(addr *uint32, n int) (int, error)
}

// eachBackend runs test on the exported futex and on the emulation.
func eachBackend(t *testing.T, test func(*testing.T, backend)) {
	t.Helper()
	t.Run("system", func(t *testing.T) { test(t, backend{FutexWait, FutexWake}) })
	t.Run("emulated", func(t *testing.T) {
		var f emulatedFutex
		test(t, backend{f.wait, func(addr *uint32, n int) (int, error) { return f.wake(addr, n), nil }})
		if len(f.sleepers) != 0 {
			t.Errorf("queues left behind: %v", f.sleepers)
		}
	})
}

func (b backend) mustWake(t *testing.T, addr *uint32, n int) int {
	t.Helper()
	woken, err := b.wake(addr, n)
	if err != nil || woken > max(n, 0) {
		t.Errorf("wake(%d) = %d, %v", n, woken, err)
	}
	return woken
}

// sleepers starts n goroutines that sleep on the returned word, again after
// each wake-up, until stop is called.
func (b backend) sleepers(t *testing.T, n int, timeout time.Duration) (word *uint32, stop func()) {
	word = new(uint32)
	var wg sync.WaitGroup
	for range n {
		wg.Go(func() {
			for atomic.LoadUint32(word) == 0 {
				if err := b.wait(word, 0, timeout); err != nil {
					t.Errorf("wait(%v) = %v", timeout, err)
					_ = b.wait(word, 0, -1) // let the test find a sleeper and end
				}
			}
		})
	}
	return word, func() {
		atomic.StoreUint32(word, 1)
		b.mustWake(t, word, math.MaxInt)
		wg.Wait()
	}
}

func TestFutexWaitReturnsIfValueDiffers(t *testing.T) {
	eachBackend(t, func(t *testing.T, b backend) {
		word := uint32(1)
		for _, timeout := range []time.Duration{-1, 0, time.Hour} {
			if err := b.wait(&word, 0, timeout); err != nil {
				t.Errorf("wait(%v) = %v", timeout, err)
			}
		}
	})
}

func TestFutexWaitTimesOut(t *testing.T) {
	eachBackend(t, func(t *testing.T, b backend) {
		word := uint32(math.MaxUint32)
		for _, timeout := range []time.Duration{0, 1, 5 * time.Millisecond} {
			start := time.Now()
			var err error
			for err == nil {
				err = b.wait(&word, math.MaxUint32, timeout)
			}
			if took := time.Since(start); !errors.Is(err, ErrTimeout) || took < timeout {
				t.Errorf("wait(%v) = %v after %v", timeout, err, took)
			}
		}
		if woken := b.mustWake(t, &word, 1); woken != 0 {
			t.Errorf("woke %d after all had timed out", woken)
		}
	})
}

func TestFutexWaitSleepsThroughHugeTimeouts(t *testing.T) {
	eachBackend(t, func(t *testing.T, b backend) {
		for _, timeout := range []time.Duration{
			math.MinInt64, -1, math.MaxInt32 * time.Second,
			1 << 31 * time.Second, 1 << 32 * time.Second, math.MaxInt64,
		} {
			word, stop := b.sleepers(t, 1, timeout)
			for b.mustWake(t, word, 1) == 0 {
				runtime.Gosched()
			}
			stop()
		}
	})
}

func TestFutexWakeKeepsToCountAndAddress(t *testing.T) {
	eachBackend(t, func(t *testing.T, b backend) {
		word, stop := b.sleepers(t, 4, -1)
		defer stop()
		for range 20 {
			for b.mustWake(t, word, 2) != 2 {
				time.Sleep(time.Microsecond) // leaves the CPU to the sleepers
			}
			b.mustWake(t, word, 0)
			if woken := b.mustWake(t, new(uint32), 4); woken != 0 {
				t.Errorf("woke %d through another address", woken)
			}
		}
	})
}

func TestFutexWakeIgnoresNegativeCount(t *testing.T) {
	if woken, err := FutexWake(new(uint32), -1); woken != 0 || err != nil {
		t.Errorf("FutexWake(-1) = %d, %v", woken, err)
	}
}

// A lost wake-up hangs this test.
func TestFutexPingPong(t *testing.T) {
	eachBackend(t, func(t *testing.T, b backend) {
		const rounds = 2000
		var turn uint32
		var wg sync.WaitGroup
		moves := 0
		for me := range uint32(2) {
			wg.Go(func() {
				for range rounds {
					for atomic.LoadUint32(&turn) != me {
						if err := b.wait(&turn, 1-me, -1); err != nil {
							t.Error(err)
						}
					}
					moves++
					atomic.StoreUint32(&turn, 1-me)
					b.mustWake(t, &turn, 1)
				}
			})
		}
		wg.Wait()
		if moves != 2*rounds {
			t.Errorf("%d moves, want %d", moves, 2*rounds)
		}
	})
}

func TestEmulatedFutexNeverTimesOutACountedSleeper(t *testing.T) {
	var f emulatedFutex
	var word uint32
	var done atomic.Bool
	counted := make(chan int)
	go func() {
		n := 0
		for !done.Load() {
			n += f.wake(&word, 1)
			runtime.Gosched()
		}
		counted <- n
	}()
	woken := 0
	for range 5000 {
		if f.wait(&word, 0, time.Nanosecond) == nil {
			woken++
		}
	}
	done.Store(true)
	if n := <-counted; n != woken {
		t.Errorf("wake counted %d sleepers, but %d waits returned nil", n, woken)
	}
}
