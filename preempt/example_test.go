package preempt_test

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/preempt"
)

// A politeLock is a queue lock that prefers to go to a waiter that is running.
// A real one would also bound how often it passes over the others.
type politeLock struct {
	guard   sync.Mutex
	held    bool
	waiters []*waiter
}

type waiter struct {
	preempt.Context
	granted atomic.Bool
	wake    chan struct{}
}

func (l *politeLock) Lock() {
	l.guard.Lock()
	if !l.held {
		l.held = true
		l.guard.Unlock()
		return
	}
	w := &waiter{wake: make(chan struct{})}
	l.waiters = append(l.waiters, w)
	l.guard.Unlock()

	for spins := 0; spins < 100 && !w.granted.Load() && !preempt.Warning(); spins++ {
		w.Beat()
	}
	if w.Suspend() {
		<-w.wake
		return
	}
	for !w.granted.Load() { // claimed: the lock is on its way
		preempt.Yield()
	}
}

func (l *politeLock) Unlock() {
	l.guard.Lock()
	defer l.guard.Unlock()
	if len(l.waiters) == 0 {
		l.held = false
		return
	}
	i := max(slices.IndexFunc(l.waiters, (*waiter).Claim), 0) // or else the oldest
	w := l.waiters[i]
	l.waiters = slices.Delete(l.waiters, i, i+1)
	w.granted.Store(true)
	close(w.wake)
}

// This example builds a lock on the context block.
func Example() {
	var (
		lock  politeLock
		wg    sync.WaitGroup
		count int
	)
	for range 8 {
		wg.Go(func() {
			for range 1000 {
				lock.Lock()
				count++
				lock.Unlock()
			}
		})
	}
	wg.Wait()
	fmt.Println(count)
	// Output: 8000
}

func ExampleRefresh() {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p := preempt.Refresh()
	fmt.Println(p.Processors(), "processor for", p.PartiesOn(0, 6), "parties")
	// Output: 1 processor for 6 parties
}
