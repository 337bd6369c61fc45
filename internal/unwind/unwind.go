// Package unwind carries a panic, or a call of runtime.Goexit, from the goroutines of a job
// to the one that started it.
package unwind

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A PanicError is a panic that goes on in another goroutine.
type PanicError struct {
	text  string
	cause error
}

// Error returns the panic's value, and the stack at which it began.
func (p *PanicError) Error() string { return p.text }

// Unwrap returns the panic's value if that is an error.
func (p *PanicError) Unwrap() error { return p.cause }

// Catch calls f, and returns its panic or nil. One that has been carried before stays as it is.
func Catch(f func()) (caught *PanicError) {
	returned := false
	defer func() {
		if returned {
			return
		}
		// During Goexit there is nothing to recover, and nobody gets the result.
		value := recover()
		if caught, _ = value.(*PanicError); caught == nil { //nolint:errorlint // a wrapped one says more
			caught = &PanicError{text: fmt.Sprintf("%v\n\n%s", value, debug.Stack())}
			caught.cause, _ = value.(error)
		}
	}()
	f()
	returned = true
	return nil
}

// A Record holds how the goroutines of one job have ended. It adds no edge for the race detector.
type Record struct {
	panicked prim.Pointer[PanicError]
	exited   prim.Word
}

// Run calls f. If that panics or calls Goexit, Run notes it and calls failed. It returns after
// a panic, but Goexit goes on.
func (r *Record) Run(f, failed func()) {
	exiting := true
	defer func() {
		if exiting {
			r.exited.Store(1)
			failed()
		}
	}()
	caught := Catch(f)
	exiting = false
	if caught != nil {
		r.panicked.CompareAndSwap(nil, caught)
		failed()
	}
}

// An Ending is what a Record held.
type Ending struct {
	panicked *PanicError
	exited   bool
}

// Take empties r. All calls of Run must have ended.
func (r *Record) Take() Ending { return Ending{r.panicked.Swap(nil), r.exited.Swap(0) != 0} }

// Resume panics with the first panic. If there was none, it repeats a Goexit.
func (e Ending) Resume() {
	if e.panicked != nil {
		panic(e.panicked)
	}
	if e.exited {
		runtime.Goexit()
	}
}
