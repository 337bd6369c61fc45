// Package parallel runs loops on as many processors as pay. There is no pool to make or
// close, and no grain to tune.
//
// A loop's body is called with ranges of indices, from lo up to but not including hi. The
// ranges are not empty, do not overlap, and cover 0 to n. If n is not positive there is no call.
//
// The caller works too. Other goroutines, the workers, claim ranges as they get to them, so
// a loop never waits for one that has not started. A loop uses fewer workers, down to none, if
// it is brief, if the process may use fewer CPUs, or if other work has lately held them up.
// All loops together use about as many workers as there are processors. A worker ends some
// microseconds after its last range.
//
// # Rules for bodies
//
// All that the caller did before the loop synchronizes before each body, and each body before
// the loop's return. Bodies are not ordered among themselves, so the race detector can report a
// race between two that ran on different goroutines. They may also all run on the caller's,
// as they do in a testing/synctest bubble, so they must not wait for each other.
//
// The detector orders all that one goroutine does. So a worker that serves a loop nested in one
// body, and then runs another body of the outer loop, carries an edge that can hide their race.
//
// Loops may nest, and may be called from many goroutines at once. A worker may serve several, so
// a body must undo any [runtime.LockOSThread], and may run under another caller's profiler labels.
//
// # Failure
//
// An error, a panic or a done context keeps further ranges from starting. The loop returns
// only when all bodies have ended.
//
// A panic goes on in the caller, even if another body returned an error. Its new value is an
// error whose text has the old value and the body's stack, and which wraps the old value if
// that was an error. If a body calls [runtime.Goexit], as testing's Fatal does, so does the caller.
//
// # Origins
//
// Fitting a job to the processors that it really has follows Kontothanassis, Wisniewski and
// Scott, "Scheduler-Conscious Synchronization" (ACM TOCS, 1997). Ranges are claimed much as in
// Markatos and LeBlanc's affinity scheduling (IEEE TPDS, 1994).
package parallel
