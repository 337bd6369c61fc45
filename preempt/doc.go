// Package preempt tells a lock what the scheduler is doing, so that it can
// choose between spinning, yielding and sleeping.
//
// It emulates the kernel interface of Kontothanassis, Wisniewski and Scott,
// "Scheduler-Conscious Synchronization" (ACM TOCS, 1997), with goroutines for
// processes and the runtime's Ps for processors. A [Context] answers "is that
// goroutine running?" and a [Partition] "how many processors do we have?".
//
// Go cannot make a goroutine unpreemptable, so the answers are hints. Build on
// them so that a wrong one costs time, never exclusion or a wake-up.
package preempt
