package schedsync

import "sync"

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
