package mutex

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// How a waiter spins, and when it is overdue. Any choice here keeps exclusion, and
// loses no wake-up.
//
// A holder that locks again at once leaves polling no gap to find. So busy callers
// soon sleep, and leave the lock and its data to one core. A waiter that is not
// one of them is urgent, and requests the lock, as does an overdue sleeper.
//
//	        its P has nothing else to run         it has, or no other P is running
//	urgent  requests for idleSpin, while it pays  requests for requestFor, while it pays
//	other   polls for idleSpin                    polls for briefSpin, while it pays
//
// A request fails only if the holder does not unlock. It may then have yielded, and be
// waiting for this very P in the global run queue, which prim.Alone does not see.
const (
	// A caller is busy if its last wait for the same lock ended this recently. One that has
	// had a longer run may request the lock once, which costs the others little.
	busyWithin = 2 * time.Microsecond

	idleSpin   = 4 * time.Microsecond
	idleGap    = time.Microsecond // leaves the holder its cache line
	requestFor = 2 * time.Microsecond
	requestGap = 100 * time.Nanosecond
	briefSpin  = 30 * time.Nanosecond // three polls

	// A sleeper is overdue after patience, plus patienceEach for each sleeper that it
	// found ahead. Serving one costs a goroutine switch, so without the second term
	// a long queue would do little else.
	patience     = time.Millisecond
	patienceEach = 8 * time.Microsecond
	// Serving a writer of a RWMutex costs more: it sends all running readers to sleep.
	patienceEachWriter = 32 * time.Microsecond
	// So many wake-ups in vain make it overdue too, in case the clock stands still.
	maxWakeUps = 1000

	// One in so many waits on a P makes a wake-up due. Spinners could otherwise stand in for
	// ever, while no sleeper woke to find itself overdue.
	wakeEvery = 32

	// A running holder of a brief section answers a sleeper within answerWithin.
	answerGap    = 100 * time.Nanosecond
	answerWithin = time.Microsecond
)

// A history is what the waiters of one P have met lately.
type history struct {
	last  prim.Cell[uint64] // the last waiter, and its lock
	at    prim.Cell[int64]  // about when its spin ended
	waits prim.Cell[uint32]

	idleRequests, requests, polls wait.Gamble
}

var histories wait.PerP[history]

// spin tries to get the lock without sleeping.
func (w *waiter) spin() (acquired bool) {
	h := histories.Get()
	urgent := w.late || w.role != woken && !w.arrive(h)
	var s wait.Spinner
	switch alone := prim.Alone(); {
	case w.m.held.Load() == handOff:
	case alone && urgent:
		if h.idleRequests.Try() {
			s = wait.SpinEvery(requestGap, idleSpin)
			w.standIn(h)
			acquired = h.idleRequests.Record(w.request(&s))
		}
	case alone:
		s = wait.SpinEvery(idleGap, idleSpin)
		acquired = w.pollWhileAlone(&s, h)
	case urgent:
		s = wait.SpinEvery(requestGap, requestFor)
		acquired = h.requests.Try() && h.requests.Record(w.request(&s))
	default:
		s = wait.Spin(briefSpin)
		acquired = h.polls.Try() && h.polls.Record(w.poll(&s))
	}
	h.at.Set(max(h.at.Get(), s.Clock())) // a new look at the clock would lengthen the hold
	return acquired
}

// arrive notes the start of a wait, and reports whether the caller is a busy one.
func (w *waiter) arrive(h *history) (busy bool) {
	who := prim.Hash(&w.m.held) ^ prim.GoroutineHint()
	w.since = prim.Now()
	busy = h.last.Get() == who && time.Duration(w.since-h.at.Get()) < busyWithin
	h.last.Set(who)
	h.at.Set(w.since)
	h.waits.Set(h.waits.Get() + 1)
	return busy
}

func (w *waiter) standIn(h *history) {
	if h.waits.Get()%wakeEvery != 0 {
		w.becomeSpinner()
	} else {
		w.m.makeWakeUpDue()
	}
}

func (w *waiter) pollWhileAlone(s *wait.Spinner, h *history) bool {
	for {
		w.standIn(h)
		if !s.Next() {
			return false
		}
		if w.try() {
			return true
		}
		if w.m.held.Load() == handOff || !prim.Alone() {
			return false
		}
	}
}

func (w *waiter) poll(s *wait.Spinner) bool {
	for s.Next() {
		if w.try() {
			return true
		}
	}
	return false
}

// hurryFor returns hurried if a sleeper's limit would expire about when it becomes
// overdue. It is then overdue at once, and so are all who are ahead of it.
func hurryFor(limit *prim.Limit) uint32 {
	if limit.Within(2 * patience) {
		return hurried
	}
	return 0
}

// overdue follows each wake-up.
func (w *waiter) overdue() bool {
	each := patienceEach
	w.wakeUps++
	if w.writer {
		each = patienceEachWriter
	}
	return w.wakeUps >= maxWakeUps || w.m.state.Load()&hurried != 0 ||
		time.Duration(prim.Now()-w.since) > patience+time.Duration(w.ahead)*each
}

// holding returns what held should be once w has the lock, given state s. Those
// behind an overdue sleeper are likely to be overdue too, so each in turn yields to
// the next. The lock is free meanwhile: keeping it for them would make a convoy,
// which is worth it only to meet a limit.
func (w *waiter) holding(s uint32) uint32 {
	switch {
	case !w.late || s&(sleepers|queued) == 0:
		return locked
	case s&hurried != 0:
		return handOff
	default:
		return yielding
	}
}
