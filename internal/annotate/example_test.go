package annotate_test

import (
	"fmt"
	"sync"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
)

// The race detector cannot see a Guard, so only these calls order the increments.
func ExampleLock() {
	var m struct {
		observed annotate.Lock
		core     prim.Guard
	}
	count := 0
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			m.observed.Requesting(annotate.Exclusive)
			m.core.Lock()
			m.observed.Acquired(annotate.Exclusive)
			count++
			m.observed.Releasing(annotate.Exclusive)
			m.core.Unlock()
		})
	}
	wg.Wait()
	fmt.Println(count)
	// Output: 4
}
