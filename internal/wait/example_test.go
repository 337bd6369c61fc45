package wait_test

import (
	"fmt"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A latch takes one word, as its sleepers are kept in the queue for its address.
func Example() {
	open := new(prim.Word)
	go func() {
		q := wait.Lock(open)
		open.Store(1)
		q.WakeAll()
	}()

	for s := wait.Spin(wait.Budget()); open.Load() == 0 && s.Next(); {
	}
	if q := wait.Lock(open); open.Load() == 0 {
		q.Sleep(wait.Mode{})
	} else {
		q.Unlock()
	}
	fmt.Println("open:", open.Load())
	// Output: open: 1
}
