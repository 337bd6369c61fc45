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

// guard calls f. If that panics, guard recovers, and calls claim and then done with the new value,
// which is complete only for done. It does so at once, as a Goexit may be under way and go on.
func guard(f func(), claim, done func(*PanicError)) {
	returned, caught := false, false
	func() {
		defer func() {
			value := recover()
			if value == nil {
				return
			}
			caught = true
			p, carried := value.(*PanicError) //nolint:errorlint // a wrapped one says more
			if !carried {
				p = new(PanicError)
			}
			claim(p)
			if !carried {
				p.text = fmt.Sprintf("%v\n\n%s", value, debug.Stack())
				p.cause, _ = value.(error)
			}
			done(p)
		}()
		f()
		returned = true
	}()
	if !returned && !caught { // under GODEBUG=panicnil=1
		guard(func() { panic(new(runtime.PanicNilError)) }, claim, done)
	}
}

// Call calls f. A panic goes on as a PanicError, as if f had run in another goroutine.
func Call(f func()) { guard(f, func(*PanicError) {}, func(p *PanicError) { panic(p) }) }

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
	guard(f, func(p *PanicError) {
		r.panicked.CompareAndSwap(nil, p)
		failed() // before the stack is printed, which is slow
	}, func(*PanicError) {})
	exiting = false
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
