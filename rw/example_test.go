package rw_test

import (
	"fmt"
	"sync"

	"github.com/schedsync-go/schedsync/rw"
)

func ExampleMutex() {
	var (
		mu     rw.Mutex
		prices = map[string]int{}
		wg     sync.WaitGroup
	)
	mu.Lock()
	for range 2 {
		wg.Go(func() {
			mu.RLock() // both readers enter once the writer has left
			defer mu.RUnlock()
			fmt.Println(prices["tea"])
		})
	}
	prices["tea"] = 3
	mu.Unlock()
	wg.Wait()
	// Output:
	// 3
	// 3
}
