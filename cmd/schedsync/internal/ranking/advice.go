package ranking

import (
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// A verdict is what to do about a lock.
type verdict string

const (
	swap       verdict = "swap it"
	shorten    verdict = "shorten the hold"
	leave      verdict = "leave it"
	outOfReach verdict = "out of the swap's reach"
)

// The advice follows docs/benchmarks.md. The library beats sync where goroutines crowd
// round a section that is briefer than moving a cache line, and where readers run side
// by side with few writers. With longer sections the two are level, and at about one
// write in 100 brief operations the library may lose.
const (
	// A lock matters if waiting for it adds up to this share of the run.
	notableWait = 0.01
	// Holds are brief if nine in ten end within this. That of the benchmarks' "medium"
	// shape, where the gain is gone, is 250 ns.
	briefHold = 150 * time.Nanosecond
	// Readers do not wait for each other, but each moves the lock's cache line. That
	// matters from this many reads a second beside another reader.
	notableOverlaps = 100_000
	readMostly      = 0.999
	manyWrites      = 0.9 // up to this share of reads, a crowd gains as at a Mutex
)

// advise returns a verdict, and the reason for it.
func (r *row) advise() (verdict, string) {
	waitedFor := r.waits.total > 0 && r.waits.total.Seconds() >= notableWait*r.running.Seconds()
	brief := r.holds.percentile(90) <= briefHold
	crowdedReads := float64(r.reads) >= readMostly*float64(r.acquisitions) && r.holds.percentile(50) <= briefHold &&
		r.overlapped > 0 && float64(r.overlapped) >= notableOverlaps*r.running.Seconds()
	switch {
	case !waitedFor && !crowdedReads:
		return leave, "little time is lost on it"
	case r.family == ofLibrary && brief:
		return leave, "it is a schedsync lock already, with brief holds; take it less often, or split it"
	case r.lock.Origin == locknames.Standard:
		return outOfReach, "it is in the standard library; call that less often, or use several values"
	case r.lock.Origin == locknames.Dependency:
		return outOfReach, "it is in a dependency; call that less often, use several values, or swap a copy of it"
	case r.family == ofOnce:
		return shorten, "callers wait for the function of a Once"
	case r.family == ofSync && crowdedReads:
		return swap, "readers run side by side, and few write"
	case r.family == ofSync && brief && float64(r.reads) <= manyWrites*float64(r.acquisitions):
		return swap, "goroutines crowd round brief holds"
	case brief:
		return leave, "brief reads meet an occasional write, where the swap does not pay; take it less often, or split it"
	}
	return shorten, "waiters are paying for the work inside, which no other lock changes"
}
