package mcs_test

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/preempt"
)

func ExampleMutex() {
	var (
		mu    mcs.Mutex
		wg    sync.WaitGroup
		total int
	)
	for n := range 100 {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			total += n
		})
	}
	wg.Wait()
	fmt.Println(total)
	// Output: 4950
}

// Goroutines that are bound to their threads wake sooner with Thread parking.
func ExampleMutex_threadParking() {
	mu := mcs.Mutex{Parking: preempt.Thread}
	var wg sync.WaitGroup
	frames := 0
	for range 4 {
		wg.Go(func() {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			mu.Lock()
			defer mu.Unlock()
			frames++
		})
	}
	wg.Wait()
	fmt.Println(frames)
	// Output: 4
}
