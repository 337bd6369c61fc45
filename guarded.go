package schedsync

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/guarded"
)

// A Guarded holds a value that is reachable only under its lock, an [RWMutex]. The zero
// Guarded holds the zero T. A Guarded must not be copied after first use.
//
// Each method calls a function with a pointer to the value. The function must not keep
// that pointer, nor call a method of the same Guarded. If it panics or ends its
// goroutine, the lock is released, and the value stays as the function left it.
//
// A function that may write synchronizes before every later function, and one passed to
// Read before every later one that may write.
type Guarded[T any] struct {
	core guarded.Value[T]
}

// Do calls f with the lock held for writing.
func (g *Guarded[T]) Do(f func(*T)) { g.core.Do(f) }

// DoContext is like Do, but gives up waiting once ctx is done. It returns nil if f has
// run, and otherwise ctx's error. If ctx is done already, f does not run.
func (g *Guarded[T]) DoContext(ctx context.Context, f func(*T)) error {
	return g.core.DoContext(ctx, f)
}

// Read calls f with the lock held for reading. Calls of Read run side by side, so f must
// not change the value.
func (g *Guarded[T]) Read(f func(*T)) { g.core.Read(f) }

// When waits until ready reports true, and then calls f in the same hold of the write
// lock, on the caller's goroutine. No signal is needed: each write is followed by a
// pass over the waiters, oldest first. The writes of those whom one pass has released
// may share the next. A running goroutine may still get there before a woken one, which
// then waits on in its old place.
//
// When returns nil if f has run. Once ctx is done it gives up, and returns ctx's error
// without having run f. If ctx is done already, it calls neither function.
//
// Ready is called any number of times, with the lock held, and also by other goroutines
// as they finish their writes. So it must be quick, change nothing, and depend on nothing
// that changes but the value. A panic in it goes on in the caller of this When. It must
// not call [runtime.Goexit], as t.Fatal does, which would end whichever goroutine called it.
func (g *Guarded[T]) When(ctx context.Context, ready func(*T) bool, f func(*T)) error {
	return g.core.When(ctx, ready, f)
}
