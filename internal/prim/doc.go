// Package prim is the swap point: the algorithms reach atomics, sleeping,
// time and the current P through it alone.
//
//	build              what the names are
//	default            the real things, at no cost
//	-race              the same, hidden from the race detector
//	schedsync_explore  steps of a controlled scheduler
//
// Hiding keeps the library's own atomics from ordering user code that sync
// would leave unordered. Package annotate then adds back exactly the edges that
// each type promises. It follows that every field which two goroutines share
// must be an atomic or a Cell from here: a plain one would be reported.
package prim
