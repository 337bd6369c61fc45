// Package wait is the waiting core that all locks and barriers share.
//
// A goroutine that has to wait joins a [List] and calls [Waiter.Sleep], which alone
// settles the race between giving up and being woken. Types too small to hold a
// List use a [Queue], which is found by address. Beneath a Waiter is a [Parker]; the
// published queue locks, whose queues are their own, use that directly.
//
// Before it sleeps, a goroutine may spend time in one of three ways:
//
//	way        it waits for                       and ends
//	[Spinner]  a holder, which may take long      when its budget is spent
//	[Backoff]  a step that is about to be taken   never: it yields instead
//	[Delay]    nothing: it leaves a word alone    on time
package wait
