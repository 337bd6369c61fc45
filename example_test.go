package schedsync_test

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/preempt"
)

func ExampleMutex() {
	var (
		mu    schedsync.Mutex
		wg    schedsync.WaitGroup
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

func ExampleMutex_LockContext() {
	var mu schedsync.Mutex
	handle := func(ctx context.Context) error {
		if err := mu.LockContext(ctx); err != nil {
			return err // not held
		}
		defer mu.Unlock()
		return nil
	}
	fmt.Println(handle(context.Background()))

	mu.Lock() // somebody is slow
	defer mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(handle(ctx))
	// Output:
	// <nil>
	// context deadline exceeded
}

func ExampleMutex_TryLockFor() {
	var mu schedsync.Mutex
	fmt.Println(mu.TryLockFor(time.Millisecond))
	fmt.Println(mu.TryLockFor(time.Millisecond))
	mu.Unlock()
	// Output:
	// true
	// false
}

// A long job lets sleepers in between its steps.
func ExampleMutex_UnlockFair() {
	var mu schedsync.Mutex
	for step := range 2 {
		mu.Lock()
		fmt.Println("step", step)
		mu.UnlockFair()
	}
	// Output:
	// step 0
	// step 1
}

func ExampleCond_WaitContext() {
	var (
		mu   schedsync.Mutex
		jobs []string
	)
	added := schedsync.NewCond(&mu)
	take := func(ctx context.Context) (string, error) {
		mu.Lock()
		defer mu.Unlock() // WaitContext returns with mu held, error or not
		for len(jobs) == 0 {
			if err := added.WaitContext(ctx); err != nil {
				return "nothing", err
			}
		}
		job := jobs[0]
		jobs = jobs[1:]
		return job, nil
	}

	go func() {
		mu.Lock()
		defer mu.Unlock()
		jobs = append(jobs, "resize")
		added.Signal()
	}()
	fmt.Println(take(context.Background()))

	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(take(ctx))
	// Output:
	// resize <nil>
	// nothing context deadline exceeded
}

// A goroutine that is bound to its thread wakes sooner with Thread parking.
func ExampleParker() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	p := schedsync.Parker{Parking: preempt.Thread}
	var frame string
	go func() {
		frame = "frame 1"
		p.Unpark() // not lost if it comes first
	}()
	p.Park()
	fmt.Println(frame)
	// Output: frame 1
}
