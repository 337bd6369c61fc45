// Package barrier provides reusable barriers, at which a number of goroutines,
// the parties, wait for each other round after round. A round is complete when
// all its parties have called Wait. One of them then runs the action, if there is
// one (see [WithAction]), and the round ends: all its Waits return.
//
// [Run] starts the parties of a job, and gets an error or a panic out of them without
// a hang. To start them yourself, use a [Barrier], unless there are so many processors
// that a [Tree] measures better. If the parties would keep no state of their own, package
// parallel is simpler, and does better beside other work.
//
// All that a party did before Wait synchronizes before the round's action, and
// that before any Wait of the round returns nil. Each action synchronizes before
// the next, unless Reset comes between. Either all parties of a round get nil, or
// none does.
//
// A barrier breaks if a WaitContext is cancelled, its action fails, or Break or
// BreakWithError is called. Every other Wait then fails with [ErrBroken], until Reset.
//
// Once its Wait has returned nil, a party may reset or overwrite the barrier, even
// if the other calls that made up that round have not returned.
//
// Waits let the clock of a testing/synctest bubble advance. Ending one from
// outside its bubble is a fatal error.
//
// # Terms
//
// To spin is to check in a loop, and to yield is to let other goroutines run. The
// number of processors is how many goroutines can run at once: the least of
// GOMAXPROCS and the CPUs that the process may use.
//
// # Origins
//
// The algorithms are those of Kontothanassis, Wisniewski and Scott,
// "Scheduler-Conscious Synchronization" (ACM TOCS, 1997). The rules for actions
// and for breaking follow Java's CyclicBarrier.
package barrier
