package ticket_test

import (
	"fmt"
	"sync"

	"github.com/schedsync-go/schedsync/ticket"
)

func ExampleMutex() {
	var (
		mu   ticket.Mutex
		sold int
		wg   sync.WaitGroup
	)
	for range 100 {
		wg.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			sold++
		})
	}
	wg.Wait()
	fmt.Println(sold)
	// Output: 100
}
