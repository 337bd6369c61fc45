package rwmutex

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// What a waiter tries before it sleeps. Nothing in this file affects exclusion or wake-ups:
// until a reader sleeps, nobody can tell it from one that has yet to call.
//
// A sleeping reader is counted in when it is woken, so the next writer waits for it to run.
// If the running readers sleep meanwhile, each turn breeds the next: a convoy. So a busy
// reader yields instead. That lets the woken ones run, and no writer has to wait for it.
//
// Where one wait follows another, a second processor mostly takes cache lines from the first.
// So a busy reader whose P has nothing else to run first stays away for a while.
const (
	// A caller is busy if its last wait for the same lock ended this recently.
	busyWithin = 8 * time.Microsecond
	// Its stay doubles with each busy wait, up to maxStay, and shrinks fourfold with any other.
	maxStay = 32 * time.Microsecond

	// A spin is worth a few goroutine switches even if the P has other work, as a sleep may
	// start a convoy.
	crowdedSpin = 1500 * time.Nanosecond
	pollGap     = 100 * time.Nanosecond

	maxYields = 32
	// A P that has run no waiter for so long has other work, which each yield must wait for.
	slowYield = time.Millisecond
	// Only many readers together can end a convoy. So a P stops yielding only once that has failed
	// maxFailures more times than it has worked. It then rests, each time for twice as many waits.
	maxFailures = 128
	maxRest     = 64 * maxFailures
)

// A history is what the waiters of one P have met lately.
type history struct {
	last prim.Cell[uint64] // the last waiter, and its lock
	at   prim.Cell[int64]  // about when its wait ended
	stay prim.Cell[time.Duration]

	readers, writers spins

	yielded                prim.Cell[int64] // when a reader last did
	failures, rest, rested prim.Cell[int]
}

// spins has a Gamble for when the P has nothing else to run, and one for when it has.
type spins struct{ alone, crowded wait.Gamble }

var histories wait.PerP[history]

// caller tells a history's waiters apart.
func (rw *protocol) caller() uint64 { return prim.Hash(&rw.lease) ^ prim.GoroutineHint() }

func (h *history) ended(who uint64, now int64) {
	h.last.Set(who)
	h.at.Set(now)
}

// woke notes the end of a reader's sleep. That matters only if it could yield next time.
func woke(who uint64) {
	if h := histories.Get(); h.rest.Get() == 0 {
		h.ended(who, prim.Now())
	}
}

// outlastWriter tries to enter without sleeping.
func (rw *protocol) outlastWriter(who uint64, limit *prim.Limit) (entered bool) {
	s, h := rw.state.Load(), histories.Get()
	if l := rw.leased(s); l != nil {
		l.Yield()
	}
	rest := h.rest.Get()
	if rest > 0 {
		h.rest.Set(rest - 1)
	}
	if rest > 0 && s&stalled != 0 {
		return false
	}
	now := prim.Now()
	busy := h.last.Get() == who && time.Duration(now-h.at.Get()) < busyWithin
	if s&stalled == 0 {
		if stay := h.nextStay(who, busy); stay > 2*pollGap && prim.Alone() {
			now = stayAway(stay)
			h = histories.Get()
		}
		if entered = rw.tryRLock(); !entered {
			entered, now = rw.spin(&h.readers, (*protocol).tryRLock)
		}
	}
	if !entered && busy && rest == 0 {
		entered = rw.giveWay(limit)
		h, now = histories.Get(), prim.Now()
		h.gaveWay(entered)
	}
	if entered {
		h.ended(who, now)
	}
	return entered
}

// stayAway returns prim.Now. The longest stays follow one another, so each ends in the
// scheduler. The P's timers would otherwise run only when a reader yields or sleeps, which is
// the worst moment for their goroutines to want the lock.
func stayAway(stay time.Duration) (now int64) {
	now = wait.Delay(stay)
	if stay < maxStay {
		return now
	}
	prim.YieldLocal()
	return prim.Now()
}

func (h *history) nextStay(who uint64, busy bool) (stay time.Duration) {
	switch {
	case busy:
		stay = min(2*max(h.stay.Get(), pollGap), maxStay)
	case h.last.Get() == who:
		stay = h.stay.Get() / 4
	}
	h.stay.Set(stay)
	return stay
}

// giveWay yields until it can enter, or seems to be missing turns. A yield does nothing for a
// thread that the system has stopped.
func (rw *protocol) giveWay(limit *prim.Limit) (entered bool) {
	if preempt.Current().Oversubscribed() {
		return false
	}
	inside, now := rw.state.Load()&central, prim.Now()
	for yields := 0; yields < maxYields && !limit.Expired(); yields++ {
		histories.Get().yielded.Set(now)
		prim.Yield()
		if rw.tryRLock() {
			return true
		}
		s, h := rw.state.Load(), histories.Get()
		if s&writing != 0 {
			entered, _ = rw.spin(&h.readers, (*protocol).tryRLock)
			return entered
		}
		// Within a turn the count only falls, but for a reader that is backing out.
		now = prim.Now()
		if s&central > inside+oneReader || time.Duration(now-h.yielded.Get()) > slowYield || prim.Exploring {
			return false
		}
		inside = s & central
	}
	return false
}

func (h *history) gaveWay(entered bool) {
	switch failures := h.failures.Get(); {
	case h.rest.Get() > 0: // it began before the rest
	case entered:
		h.failures.Set(max(failures-1, 0))
		if failures == 0 {
			h.rested.Set(h.rested.Get() / 2)
		}
	case failures < maxFailures:
		h.failures.Set(failures + 1)
	default:
		h.failures.Set(maxFailures / 2)
		h.rested.Set(min(2*h.rested.Get()+maxFailures/2, maxRest))
		h.rest.Set(h.rested.Get())
	}
}

// outlastReaders tries to occupy a closed lock without sleeping.
func (rw *protocol) outlastReaders() bool {
	h := histories.Get()
	occupied, now := rw.spin(&h.writers, (*protocol).occupy)
	if occupied {
		h.ended(rw.caller(), now)
	}
	return occupied
}

// spin polls try while that pays, and until a writer sleeps. It returns about when it succeeded.
func (rw *protocol) spin(odds *spins, try func(*protocol) bool) (ok bool, at int64) {
	gamble, budget := &odds.crowded, crowdedSpin
	if prim.Alone() {
		gamble, budget = &odds.alone, wait.SharedSpin
	}
	if !gamble.Try() {
		return false, 0
	}
	// A write takes a few moves of a cache line for each processor that reads.
	budget += time.Duration(preempt.Current().Processors()-1) * 3 * pollGap
	for s, gap := wait.Spin(budget), pollGap; s.After(gap); gap += gap / 4 {
		if try(rw) {
			return gamble.Record(true), s.Clock()
		}
		if rw.state.Load()&stalled != 0 {
			return false, 0
		}
	}
	return gamble.Record(false), 0
}
