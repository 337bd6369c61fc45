package clh_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/clh"
)

func ExampleMutex() {
	var (
		mu    clh.Mutex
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

func ExampleTimeoutMutex_TryLockFor() {
	var mu clh.TimeoutMutex
	mu.Lock() // somebody is slow
	fmt.Println(mu.TryLockFor(time.Millisecond))
	mu.Unlock()

	if mu.TryLockFor(time.Millisecond) {
		defer mu.Unlock()
		fmt.Println("locked")
	}
	// Output:
	// false
	// locked
}

func ExampleTimeoutMutex_LockContext() {
	var mu clh.TimeoutMutex
	handle := func(ctx context.Context) error {
		if err := mu.LockContext(ctx); err != nil {
			return err // not held, and out of the queue
		}
		defer mu.Unlock()
		return nil
	}
	fmt.Println(handle(context.Background()))

	mu.Lock()
	defer mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(handle(ctx))
	// Output:
	// <nil>
	// context deadline exceeded
}
