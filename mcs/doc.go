// Package mcs provides the queue lock of Mellor-Crummey and Scott, and the two
// variants by Kontothanassis, Wisniewski and Scott that skip waiters who are
// not running.
//
// Each waiter spins on a node of its own, so a hand-over costs the same however
// many wait. Nodes stay inside the locks. Zero values are unlocked, no lock may
// be copied after first use, and any goroutine may unlock one. Each has the
// memory model of [sync.Mutex].
package mcs
