// Package barrier provides reusable barriers, at which a number of goroutines,
// the parties, wait for each other round after round.
//
// The algorithms are those of Kontothanassis, Wisniewski and Scott,
// "Scheduler-Conscious Synchronization" (ACM TOCS, 1997). The rules for actions
// and for breaking follow Java's CyclicBarrier.
//
// All that a party did before Wait synchronizes before the round's action, and
// that before any Wait of the round returns nil. Each action synchronizes before
// the next, short of a Reset. Either all parties of a round get nil, or none does.
//
// A barrier breaks if a WaitContext is cancelled, its action fails, or Break is
// called. Every other Wait then fails with [ErrBroken], until Reset.
//
// Waits let the clock of a testing/synctest bubble advance. Ending one from
// outside its bubble is a fatal error.
package barrier
