// Hangs runs the scene that its argument names. Each has locks of its own, so that the command's
// tests can run many at once, and tell from the reports which were found.
package main

import (
	"io"
	"os"
	"runtime"
	"strings"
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

// ended runs f in a goroutine, and returns when that has ended.
func ended(f func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		f()
	}()
	<-done
	until(0, "main.ended.func")
}

// awaitInput returns once standard input is closed.
func awaitInput() { _, _ = io.Copy(io.Discard, os.Stdin) }
