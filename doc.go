// Package schedsync is a replacement for package sync whose locks are faster,
// can be cancelled, and stay fast when goroutines outnumber CPUs:
//
//	import sync "github.com/schedsync-go/schedsync"
//
// Every name of sync is here with the same meaning, including the memory
// model, what the race detector sees, and the block and mutex profiles. Zero
// values are ready to use, and no value may be copied after first use.
//
// # Cancellation
//
// A method that takes a context returns nil if it succeeded, and otherwise the
// context's error, having acquired nothing. A context that is already done
// never acquires. A waiter that gives up takes no wake-up from another.
//
// # Tests with fake time
//
// In a [testing/synctest] bubble, plain Lock and RLock are not durably
// blocking, as in sync. All other waits are, and let the bubble's clock
// advance. Ending such a wait from outside its bubble is a fatal error, as it
// is for [sync.Cond].
package schedsync
