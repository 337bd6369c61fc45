package kernel_test

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/kernel"
)

// A one-shot event. The waiter loops, as FutexWait may return early.
func ExampleFutexWait() {
	var ready uint32
	var message string

	go func() {
		message = "hello"
		atomic.StoreUint32(&ready, 1)
		// If the system refuses futexes, nobody is asleep.
		_, _ = kernel.FutexWake(&ready, 1)
	}()

	for atomic.LoadUint32(&ready) == 0 {
		if err := kernel.FutexWait(&ready, 0, -1); err != nil {
			kernel.Yield()
		}
	}
	fmt.Println(message)
	// Output: hello
}

// The number of threads that can run at once without being throttled.
func ExampleCPUQuota() {
	usable := kernel.Affinity()
	if cpus, limited := kernel.CPUQuota(); limited {
		usable = min(usable, int(math.Ceil(cpus)))
	}
	fmt.Println(usable >= 1)
	// Output: true
}
