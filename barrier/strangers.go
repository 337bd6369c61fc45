package barrier

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A yield is meant for the other parties. If it lets in a stranger instead, a goroutine
// that is no party, the whole round waits for that one's turn to end. Parties that
// sleep do better then: one that is woken runs next, in its waker's time slice.
//
// A lookout notices strangers, and says when to do without yields. A needless rest
// costs their gain, and a missing one a stranger's turn. So before the first yield, and
// the first after each rest, it asks the runtime whether any is waiting for a P.
type lookout struct {
	restUntil prim.Int64 // 0 once it is over
	rested    prim.Int64 // when it was, or 0 before the first yield
	factor    prim.Int64
}

// lastParty is when a party last gave up each P.
var lastParty wait.PerP[prim.Cell[int64]]

const (
	// A P that took longer than this to get from one party to the next ran a stranger.
	// It allows for a system call, to wake another P.
	localGap = 40 * time.Microsecond
	// Moving to another P may include waking its thread.
	globalGap = 150 * time.Microsecond

	// A rest lasts some factor times the stranger's turn. The factor starts low, as an
	// interrupt looks like a stranger too. It grows while each comes soon after the rest.
	firstFactor, firstLongFactor, growth, maxFactor = 2, 16, 8, 128
	soonFactor                                      = 8
	recount                                         = 500 * time.Microsecond // a rest for strangers that were only counted
	maxRest                                         = time.Second
)

// resting takes the number of awake goroutines that is no sign of strangers.
func (l *lookout) resting(expected int) bool {
	until := l.restUntil.Load()
	if until == 0 && l.rested.Load() != 0 {
		return false
	}
	if until != 0 && !prim.OneIn(askEvery) {
		return true
	}
	now := prim.Now()
	if now < until {
		return true
	}
	if !l.restUntil.CompareAndSwap(until, now+int64(recount)) {
		return true // another is counting
	}
	if prim.Awake() > expected {
		return true
	}
	l.rested.Store(max(now, 1))
	l.restUntil.Store(0)
	return false
}

// leaving notes that a party is about to sleep, which others may be yielding for.
func (l *lookout) leaving() {
	if l.restUntil.Load() == 0 {
		lastParty.Get().Set(prim.Now())
	}
}

// yield gives way, at time start, to the goroutines of the caller's P or else of any
// P. It reports whether that led only to parties.
func (l *lookout) yield(start int64, anywhere bool) (now int64, ok bool) {
	from, limit := lastParty.Get(), localGap
	from.Set(start)
	if anywhere {
		limit = globalGap
		prim.Yield() // also wakes an idle P
	} else {
		prim.YieldLocal()
	}
	now = prim.Now()
	if time.Duration(now-start) <= limit {
		return now, true
	}
	to := lastParty.Get()
	gap := time.Duration(now - max(start, to.Get()))
	if gap <= limit || to != from && !anywhere { // only an idle P steals
		return now, true
	}
	l.rest(now, gap)
	return now, false
}

// rest follows a stranger's turn.
func (l *lookout) rest(now int64, turn time.Duration) {
	if l.restUntil.Load() != 0 {
		return // another party has met one too
	}
	factor := int64(firstFactor)
	if turn > globalGap {
		factor = firstLongFactor
	}
	if time.Duration(now-l.rested.Load()) < (soonFactor+1)*turn {
		factor = min(max(factor, growth*l.factor.Load()), maxFactor)
	}
	l.factor.Store(factor)
	l.restUntil.Store(now + min(factor*int64(turn), int64(maxRest)))
}
