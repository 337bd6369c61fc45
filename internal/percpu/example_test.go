package percpu_test

import (
	"fmt"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/internal/percpu"
)

// A door that closes, and then tells how many are still inside.
func ExampleCounts() {
	var readers percpu.Counts
	var closed atomic.Bool
	enter := func() bool {
		readers.Add(percpu.Enter)
		if closed.Load() {
			readers.Add(percpu.Leave)
			return false
		}
		return true
	}

	fmt.Println(enter())
	closed.Store(true)
	readers.Fence(0)
	fmt.Println(enter())
	inside, _ := readers.Scan()
	fmt.Println(inside, "inside")
	// Output:
	// true
	// false
	// 1 inside
}
