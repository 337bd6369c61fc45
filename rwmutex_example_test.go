package schedsync_test

import (
	"context"
	"fmt"
	"time"

	sync "github.com/schedsync-go/schedsync"
)

func ExampleRWMutex() {
	var mu sync.RWMutex
	ports := map[string]int{}

	mu.Lock()
	ports["https"] = 443
	mu.Unlock()

	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			mu.RLock()
			defer mu.RUnlock()
			fmt.Println(ports["https"])
		})
	}
	wg.Wait()
	// Output:
	// 443
	// 443
}

// A request gives up on a lock that a writer holds for too long.
func ExampleRWMutex_RLockContext() {
	var mu sync.RWMutex
	mu.Lock()
	defer mu.Unlock()

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	if err := mu.RLockContext(ctx); err != nil {
		fmt.Println(err)
		return
	}
	defer mu.RUnlock()
	// Output: context deadline exceeded
}

// A writer goes on to read what it wrote, beside other readers.
func ExampleRWMutex_Downgrade() {
	var mu sync.RWMutex
	var index []string

	mu.Lock()
	index = append(index, "a", "b")
	mu.Downgrade()
	defer mu.RUnlock()

	fmt.Println(index, "writable:", mu.TryLock())
	// Output: [a b] writable: false
}
