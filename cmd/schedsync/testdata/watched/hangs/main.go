// Hangs runs the scene that its argument names. Each has locks of its own, so that the command's
// tests can run many at once, and tell from the reports which were found.
package main

import (
	"io"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
)

var scenes = map[string]func(){}

func main() { scenes[os.Args[1]]() }

// until returns once a goroutine dump has the text so many times.
func until(n int, text string) {
	for dump := make([]byte, 1<<18); strings.Count(string(dump[:runtime.Stack(dump, true)]), text) != n; {
		runtime.Gosched()
	}
}

func untilWaiters(n int) { until(n, " [sync.") }

// ended runs f in a goroutine, and returns when that has ended. A channel could hand a lock over.
func ended(f func()) {
	var id atomic.Pointer[string]
	go func() {
		f()
		dump := make([]byte, 64)
		header, _, _ := strings.Cut(string(dump[:runtime.Stack(dump, false)]), "[")
		id.Store(&header)
	}()
	for id.Load() == nil {
		runtime.Gosched()
	}
	until(0, *id.Load()+"[")
}

// awaitInput returns once standard input is closed.
func awaitInput() { _, _ = io.Copy(io.Discard, os.Stdin) }
