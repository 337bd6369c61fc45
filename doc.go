// Package schedsync replaces package sync. Waits for its locks can be cancelled, and
// its Mutex is faster when it is held very briefly:
//
//	import sync "github.com/schedsync-go/schedsync"
//
// Every name of sync is here with the same meaning, including the memory model,
// what the race detector sees, and the block, mutex and goroutine-leak profiles.
// Zero values are ready to use, and no value may be copied after first use.
//
// It adds [Guarded], a value that is reachable only under its lock, and upgradable
// reads of an [RWMutex].
//
// # Cancellation
//
// A method that takes a context returns nil if it succeeded, and otherwise the
// context's error, having acquired nothing. A context that is already done
// never acquires. A waiter that gives up takes no wake-up from another.
//
// A call is plain if it takes neither a context nor a timeout. Only plain waits
// appear in the goroutine-leak profile.
//
// # Reusing memory
//
// Once another goroutine can have taken a lock, that goroutine may unlock it,
// zero it and use it anew, even if the earlier unlock has not returned. That call
// may still read the lock, so do not unmap its memory at once.
//
// # Tests with fake time
//
// In a [testing/synctest] bubble, the clock stands still while plain Lock and RLock
// wait, as it does with sync. All other waits let it advance. Ending such a wait
// from outside its bubble is a fatal error, as it is for [sync.Cond].
//
// With the build tag schedsync_synctest, plain Lock and RLock let the clock advance
// too, under the same rule.
package schedsync
