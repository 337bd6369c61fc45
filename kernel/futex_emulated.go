package kernel

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// emulatedFutex is a futex for systems that have none. It is built everywhere,
// so that one test suite covers it and the real one. The zero value is ready.
type emulatedFutex struct {
	mu sync.Mutex
	// sleepers has no empty queues. A channel leaves its queue either closed,
	// by wake, or open, by withdraw.
	sleepers map[*uint32][]chan struct{}
}

func (f *emulatedFutex) wait(addr *uint32, val uint32, timeout time.Duration) error {
	woken := f.enqueueIf(addr, val)
	if woken == nil {
		return nil
	}
	var expired <-chan time.Time
	if timeout >= 0 {
		timer := time.NewTimer(timeout)
		defer timer.Stop()
		expired = timer.C
	}
	select {
	case <-woken:
	case <-expired:
		// A sleeper that a waker has counted must not report a timeout.
		if f.withdraw(addr, woken) {
			return ErrTimeout
		}
	}
	return nil
}

func (f *emulatedFutex) wake(addr *uint32, n int) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	queue := f.sleepers[addr]
	n = min(n, len(queue))
	for _, woken := range queue[:n] {
		close(woken)
	}
	f.setQueue(addr, queue[n:])
	return n
}

// enqueueIf adds a sleeper and returns its channel, or nil if *addr != val.
func (f *emulatedFutex) enqueueIf(addr *uint32, val uint32) chan struct{} {
	f.mu.Lock()
	defer f.mu.Unlock()
	if atomic.LoadUint32(addr) != val {
		return nil
	}
	if f.sleepers == nil {
		f.sleepers = make(map[*uint32][]chan struct{})
	}
	woken := make(chan struct{})
	f.sleepers[addr] = append(f.sleepers[addr], woken)
	return woken
}

// withdraw removes a sleeper and reports whether it was still queued.
func (f *emulatedFutex) withdraw(addr *uint32, woken chan struct{}) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	queue := f.sleepers[addr]
	i := slices.Index(queue, woken)
	if i < 0 {
		return false
	}
	f.setQueue(addr, slices.Delete(queue, i, i+1))
	return true
}

func (f *emulatedFutex) setQueue(addr *uint32, queue []chan struct{}) {
	if len(queue) == 0 {
		delete(f.sleepers, addr)
	} else {
		f.sleepers[addr] = queue
	}
}
