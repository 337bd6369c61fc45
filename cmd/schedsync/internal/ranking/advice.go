package ranking

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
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

// rank is least for the verdict that a lock gets if its benchmarks disagree.
func (v verdict) rank() int { return slices.Index([]verdict{swap, shorten, outOfReach, leave}, v) }

// An advice is a verdict on one part.
type advice struct {
	verdict   verdict
	why       string
	change    *call // or nil
	benchmark string
}

func (a advice) reason() string {
	if a.benchmark == "" || a.why == littleLost {
		return a.why
	}
	return "in " + a.benchmark + ", " + a.why
}

const littleLost = "little time is lost on it"

// The advice follows docs/benchmarks.md. The library beats sync where goroutines crowd round a section
// that is about as brief as moving a few cache lines, where readers run side by side with few writers,
// and by an atomic instruction for each lock that nobody else wants. With longer sections the two are
// level. Where readers meet an occasional writer, or keep sleeping for writers, the library may lose.
const (
	notableWait = 0.01        // of the run
	stuckWait   = time.Second // one under way for this long is notable however long the run

	// A tiny hold is always brief. A longer one gains only from a crowd, most of which then sleeps
	// while the data stays on one core.
	tinyHold, briefHold = 150 * time.Nanosecond, 400 * time.Nanosecond
	crowdSize           = 2 // waiters, on average

	// Brief holds that seldom collide, as among many shards, leave nothing to gain.
	fewWaiters, fewCollisions = 0.25, 0.01 // on average; of all calls

	// Readers do not wait for each other, but each moves the lock's cache line. That matters if the
	// read itself is tiny, and a read beside another comes this often.
	overlapGap = time.Microsecond
	readMostly = 0.999

	manyWrites = 0.95 // up to this share of reads, a crowd gains as at a Mutex
	convoy     = 0.15 // unless there are readers, and this share of all calls waits

	// A write this often makes one atomic instruction count. The probe's own time is part of it.
	writeGap = 80 * time.Nanosecond
)

// A diagnosis is what a part's figures show.
type diagnosis struct{ waitedFor, brief, crowded, parallelReads, busy, mixed bool }

func (p *part) diagnose() diagnosis {
	running, reads := p.running(), ratio(p.reads, p.acquisitions)
	comesEvery := func(gap time.Duration, n uint64) bool { return n > 1000 && running/time.Duration(n) <= gap }
	return diagnosis{
		waitedFor:     p.waits.total > 0 && float64(p.waits.total) >= notableWait*float64(running) || slices.ContainsFunc(p.entries, isStuck),
		brief:         p.cause() <= tinyHold || p.cause() <= briefHold && p.waits.total >= crowdSize*running,
		crowded:       ratio(p.waits.total, running) >= fewWaiters || ratio(p.contended, p.acquisitions) >= fewCollisions,
		parallelReads: reads >= readMostly && p.holds.percentile(50) <= tinyHold && comesEvery(overlapGap, p.overlapped),
		busy:          comesEvery(writeGap, p.acquisitions-p.reads),
		mixed:         reads > manyWrites || p.reads > 0 && ratio(p.contended, p.acquisitions) > convoy,
	}
}

func isStuck(e *entry) bool {
	return slices.ContainsFunc(e.Ongoing, func(o inbox.Ongoing) bool { return o.Waits && o.Age >= stuckWait })
}

func (r *row) advise(p *part) advice {
	d := p.diagnose()
	if !d.waitedFor && !d.parallelReads && !d.busy {
		return advice{leave, littleLost, nil, p.benchmark}
	}
	calls := callsOf(p.entries)
	say := func(v verdict, c *call, why string) advice {
		return advice{v, strings.Replace(why, "CALL", c.Function, 1), c, p.benchmark}
	}
	slow, busiest := calls[0], slices.MaxFunc(calls, func(a, b *call) int { return cmp.Compare(a.tally.acquisitions, b.tally.acquisitions) })
	isSlow := d.waitedFor && !d.brief
	if isSlow { // several slow calls together may outweigh a brief one that comes first
		slow = calls[max(0, slices.IndexFunc(calls, func(c *call) bool { return c.tally.cause() > tinyHold }))]
		busiest = slow
	}
	switch {
	case r.home == locknames.Standard:
		return say(outOfReach, busiest, "it is in the standard library; use it less in CALL, or use several values")
	case r.home == locknames.Dependency && r.lock.Origin == locknames.Own && !isSlow && r.family != ofLibrary:
		return say(outOfReach, busiest, "its type is a dependency's; give the field a type of schedsync, or take it less often in CALL")
	case r.lock.Origin != locknames.Own:
		return say(outOfReach, busiest, "it is in a dependency; use it less in CALL, use several values, or swap a copy of it")
	case r.family == ofOnce && d.waitedFor:
		return say(shorten, slow, "callers wait for the function that CALL gives to a Once")
	case isSlow:
		return say(shorten, slow, fmt.Sprintf("holds of about %s in CALL cause %s of the waiting, which no other lock changes",
			rough(slow.tally.cause()), percent(ratio(slow.caused, p.waits.total)).Text))
	case r.family != ofSync:
		return say(leave, busiest, "it is a schedsync lock already, with brief holds; take it less often in CALL, or split it")
	case d.parallelReads:
		return say(swap, busiest, "readers run side by side in CALL, and few write")
	case d.mixed:
		return say(leave, busiest, "brief reads keep meeting writes, where the swap may gain or lose; measure it, take it less often in CALL, or split it")
	case d.waitedFor && d.crowded:
		return say(swap, slow, "goroutines crowd round brief holds in CALL")
	case d.busy:
		return say(swap, busiest, "CALL takes it so often that the lock's own cost counts")
	}
	return say(leave, slow, "its holds are brief, and those in CALL seldom collide")
}
