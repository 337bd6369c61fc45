package rcu_test

import (
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/schedsync-go/schedsync/rcu"
)

func ExampleValue() {
	index := rcu.Value[string]{Cleanup: func(old string) { fmt.Println("closing", old) }}
	index.Store("monday.idx")

	name, guard := index.Read()
	index.Store("tuesday.idx") // does not wait for the reader
	fmt.Println("still reading", name)
	guard.Unlock()

	index.Flush()
	fmt.Println("now on", index.Load())
	// Output:
	// still reading monday.idx
	// closing monday.idx
	// now on tuesday.idx
}

func ExampleDomain() {
	var domain rcu.Domain
	var current atomic.Pointer[[]byte]
	first, second := []byte("first"), []byte("second")
	current.Store(&first)

	guard := domain.ReadLock()
	buffer := *current.Load()
	go func() {
		defer guard.Unlock()
		fmt.Printf("reading %s\n", buffer)
	}()

	old := current.Swap(&second)
	domain.Synchronize()
	clear(*old) // no reader has it any more
	fmt.Println("wiped")
	// Output:
	// reading first
	// wiped
}

func ExampleDomain_Defer() {
	var domain rcu.Domain
	guard := domain.ReadLock()
	domain.Defer(func() { fmt.Println("retired") })
	fmt.Println("reading")
	guard.Unlock()
	domain.Flush()
	// Output:
	// reading
	// retired
}

func ExampleStack() {
	var jobs rcu.Stack[string]
	jobs.Push("build docs")
	jobs.Push("run tests")
	fmt.Println(jobs.Find(func(job string) bool { return strings.HasPrefix(job, "build") }))
	fmt.Println(jobs.Pop())
	// Output:
	// build docs true
	// run tests true
}
