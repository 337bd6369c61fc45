package barrier_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/barrier"
)

// Each worker fills its own slot, and the action reads them all.
func Example() {
	slots := make([]int, 3)
	b := barrier.New(len(slots), barrier.WithAction(func() error {
		fmt.Println(slots)
		return nil
	}))
	var wg sync.WaitGroup
	for id := range slots {
		wg.Go(func() {
			for range 3 {
				slots[id] += id + 1
				if b.Wait() != nil {
					return
				}
			}
		})
	}
	wg.Wait()
	// Output:
	// [1 2 3]
	// [2 4 6]
	// [3 6 9]
}

// A party that gives up breaks the barrier, so the others do not wait for ever.
func ExampleBarrier_WaitContext() {
	b := barrier.New(2)
	ctx, cancel := context.WithTimeout(context.Background(), time.Millisecond)
	defer cancel()
	fmt.Println(b.WaitContext(ctx))

	err := b.Wait()
	fmt.Println(errors.Is(err, barrier.ErrBroken), err)
	// Output:
	// context deadline exceeded
	// true barrier: broken: context deadline exceeded
}

// Helpers join before they start, and leave when they run out of work.
func ExampleBarrier_Join() {
	b := barrier.New(1)
	var done [2]int
	var wg sync.WaitGroup
	for id := range done {
		b.Join()
		wg.Go(func() {
			defer b.Leave()
			for range id + 1 {
				done[id]++
				if b.Wait() != nil {
					return
				}
			}
		})
	}
	for range 3 {
		if b.Wait() != nil {
			return
		}
	}
	fmt.Println(done)
	wg.Wait()
	// Output: [1 2]
}

// A prefix sum takes one round each time that the stride doubles.
func ExampleNewTree() {
	sums, next := []int{1, 2, 3, 4, 5, 6, 7, 8}, make([]int, 8)
	n := len(sums)
	tree := barrier.NewTree(n, barrier.WithAction(func() error {
		sums, next = next, sums
		return nil
	}))
	var wg sync.WaitGroup
	for id := range n {
		wg.Go(func() {
			for stride := 1; stride < n; stride *= 2 {
				next[id] = sums[id]
				if id >= stride {
					next[id] += sums[id-stride]
				}
				if tree.Wait(id) != nil {
					return
				}
			}
		})
	}
	wg.Wait()
	fmt.Println(sums)
	// Output: [1 3 6 10 15 21 28 36]
}

// Each party keeps a sum of its own. The second fails, and the others do not wait for it.
func ExampleRun() {
	err := barrier.Run(context.Background(), 3, func(_ context.Context, p *barrier.Party) error {
		for sum := 0; ; sum += p.Index() {
			if p.Index() == 1 && sum == 5 {
				return fmt.Errorf("party 1 gives up at %d", sum)
			}
			if err := p.Wait(); err != nil {
				return err
			}
		}
	})
	fmt.Println(err)
	// Output: party 1 gives up at 5
}
