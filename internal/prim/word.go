package prim

// Word is an atomic uint32 that is comparable and cheap to inline.
type Word struct {
	// Plain may be accessed directly only where PlainStores is true.
	Plain uint32
}

// Update atomically clears and then sets bits of w, and returns its old value.
func (w *Word) Update(unset, set uint32) uint32 {
	for {
		old := w.Load()
		if w.CompareAndSwap(old, old&^unset|set) {
			return old
		}
	}
}

// Cell is a plain variable whose accesses are ordered by this package's
// atomics and guards, which the race detector cannot see.
type Cell[T any] struct{ v T }

// Get returns the value.
//
//go:norace
func (c *Cell[T]) Get() T { return c.v }

// Set replaces the value.
//
//go:norace
func (c *Cell[T]) Set(v T) { c.v = v }
