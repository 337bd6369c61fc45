//go:build go1.21

// Package marking stands in for package sync, to show which benchmarks use a lock
// that the swap replaces. It writes [Mark] to standard output when one is used,
// at most once between any two other writes there.
//
// This file is copied into the user's module. So it imports only the standard
// library, and its build constraint sets its language version.
package marking

import (
	"flag"
	"io"
	"os"
	"sync"
)

// Mark says that a lock was used since the output before it.
const Mark = "\x00lock\x00"

var (
	stdout = os.Stdout // a benchmark may replace the variable
	mu     sync.Mutex
	marked int64 = -1 // the offset after the last mark
)

// use writes a mark if standard output is a file. Locks that are used before
// the flags are parsed, as by init functions, belong to no benchmark.
func use() {
	mu.Lock()
	defer mu.Unlock()
	if !flag.Parsed() {
		return
	}
	if offset, err := stdout.Seek(0, io.SeekCurrent); err == nil && offset != marked {
		n, _ := stdout.WriteString(Mark) // the results could not be written either
		marked = offset + int64(n)
	}
}

// Mutex is a [sync.Mutex] that marks its use.
type Mutex struct{ mu sync.Mutex }

// Lock is [sync.Mutex.Lock].
func (m *Mutex) Lock() { use(); m.mu.Lock() }

// TryLock is [sync.Mutex.TryLock].
func (m *Mutex) TryLock() bool { use(); return m.mu.TryLock() }

// Unlock is [sync.Mutex.Unlock].
func (m *Mutex) Unlock() { m.mu.Unlock() }

// RWMutex is a [sync.RWMutex] that marks its use.
type RWMutex struct{ mu sync.RWMutex }

// Lock is [sync.RWMutex.Lock].
func (m *RWMutex) Lock() { use(); m.mu.Lock() }

// TryLock is [sync.RWMutex.TryLock].
func (m *RWMutex) TryLock() bool { use(); return m.mu.TryLock() }

// Unlock is [sync.RWMutex.Unlock].
func (m *RWMutex) Unlock() { m.mu.Unlock() }

// RLock is [sync.RWMutex.RLock].
func (m *RWMutex) RLock() { use(); m.mu.RLock() }

// TryRLock is [sync.RWMutex.TryRLock].
func (m *RWMutex) TryRLock() bool { use(); return m.mu.TryRLock() }

// RUnlock is [sync.RWMutex.RUnlock].
func (m *RWMutex) RUnlock() { m.mu.RUnlock() }

// RLocker is [sync.RWMutex.RLocker].
func (m *RWMutex) RLocker() Locker { return (*reader)(m) }

type reader RWMutex

func (r *reader) Lock()   { (*RWMutex)(r).RLock() }
func (r *reader) Unlock() { (*RWMutex)(r).RUnlock() }

// Cond is a [sync.Cond] that marks its use.
type Cond struct {
	// L is held while the condition is observed or changed.
	L Locker

	once sync.Once
	cond sync.Cond
}

// NewCond is [sync.NewCond].
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait is [sync.Cond.Wait].
func (c *Cond) Wait() {
	use()
	c.once.Do(func() { c.cond.L = (*condLocker)(c) })
	c.cond.Wait()
}

// Signal is [sync.Cond.Signal].
func (c *Cond) Signal() { use(); c.cond.Signal() }

// Broadcast is [sync.Cond.Broadcast].
func (c *Cond) Broadcast() { use(); c.cond.Broadcast() }

// A condLocker locks whatever L is at the time.
type condLocker Cond

func (c *condLocker) Lock()   { c.L.Lock() }
func (c *condLocker) Unlock() { c.L.Unlock() }

type (
	// Locker is [sync.Locker].
	Locker = sync.Locker
	// Map is [sync.Map].
	Map = sync.Map
	// Once is [sync.Once].
	Once = sync.Once
	// Pool is [sync.Pool].
	Pool = sync.Pool
	// WaitGroup is [sync.WaitGroup].
	WaitGroup = sync.WaitGroup
)

// OnceFunc is [sync.OnceFunc].
func OnceFunc(f func()) func() { return sync.OnceFunc(f) }

// OnceValue is [sync.OnceValue].
func OnceValue[T any](f func() T) func() T { return sync.OnceValue(f) }

// OnceValues is [sync.OnceValues].
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) { return sync.OnceValues(f) }
