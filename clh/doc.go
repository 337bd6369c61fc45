// Package clh provides two queue locks in the manner of Craig, Landin and
// Hagersten, which a waiter joins with a single swap: Andrew Haley's blocking
// version from GForth, and Scherer and Scott's lock with timeouts.
//
// Nodes stay inside the locks. Zero values are unlocked, no lock may be copied
// after first use, and any goroutine may unlock one. Each has the memory model
// of [sync.Mutex].
//
// Unlocking an unlocked lock panics and leaves it usable.
package clh
