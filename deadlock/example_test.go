package deadlock_test

import (
	"fmt"
	"sync/atomic"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/deadlock"
)

// A test can catch an inverted order without ever hanging.
func ExampleSetHandler() {
	var found atomic.Bool
	defer deadlock.SetHandler(func(r deadlock.Report) { found.Store(r.Kind == deadlock.Cycle) })()

	transfer := func(from, to *schedsync.Mutex) {
		from.Lock()
		defer from.Unlock()
		to.Lock()
		defer to.Unlock()
	}
	var savings, current schedsync.Mutex
	transfer(&savings, &current)
	transfer(&current, &savings)

	fmt.Println("found if built with the tag:", found.Load() == deadlock.Enabled)
	// Output: found if built with the tag: true
}
