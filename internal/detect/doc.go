// Package detect finds deadlocks, for the schedsync_debug build and, through
// [Rules], for "schedsync check".
//
// It keeps a record for each lock that is in use or has a place in the lock
// order, and a hold for each acquisition. One lock guards them all. That lock is
// hidden from the race detector, or it would order all users of all locks. So
// code that touches records and holds is marked go:norace, and uses linked lists
// because the runtime checks every map.
//
//	files                  find
//	order, graph, cycle    orders that could deadlock, as locks are asked for
//	waits                  locks that have kept callers waiting for the whole limit
//	stuck, explain, steps  hangs and their causes, from the probe's census of goroutines
//	types                  cycles among types of lock, for the command
package detect
