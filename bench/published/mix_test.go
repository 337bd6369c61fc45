package main

import (
	"math/rand/v2"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
)

// The load is the same for every store.
const (
	goroutines = 32
	keyCount   = 4096 // all present from the start, and chosen uniformly
	batch      = 256  // operations that a goroutine claims at a time
)

var readPercents = []int{90, 99}

// A store maps each key to itself. Its functions report success.
type store struct {
	get, set func(key string) bool
}

// runMixes runs one sub-benchmark per share of reads, each on a new store.
func runMixes(b *testing.B, open func(*testing.B) store) {
	keys := make([]string, keyCount)
	for i := range keys {
		keys[i] = "key:" + strconv.Itoa(i)
	}
	for _, percent := range readPercents {
		b.Run("reads="+strconv.Itoa(percent), func(b *testing.B) {
			s := open(b)
			for _, key := range keys {
				if !s.set(key) {
					b.Fatalf("cannot store %s", key)
				}
			}
			drive(b, s, keys, percent)
		})
	}
}

// drive times b.N operations. The goroutines draw them from one count, so that
// all compete until the end however unfair the lock is.
func drive(b *testing.B, s store, keys []string, readPercent int) {
	var left atomic.Int64
	left.Store(int64(b.N))
	claim := func() int64 { return min(batch, left.Add(-batch)+batch) }
	start := make(chan struct{})
	var wg sync.WaitGroup
	for id := range uint64(goroutines) {
		wg.Go(func() {
			var random rand.PCG // on the stack, so it shares no cache line
			random.Seed(id, id)
			<-start
			for n := claim(); n > 0; n = claim() {
				for range n {
					r := random.Uint64()
					op, key := s.set, keys[r%keyCount]
					if int(r/keyCount%100) < readPercent {
						op = s.get
					}
					if !op(key) {
						b.Errorf("an operation on %s failed", key)
						return
					}
				}
			}
		})
	}
	b.ResetTimer()
	close(start)
	wg.Wait()
	b.StopTimer()
}
