package rwmutex

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// When readers count themselves per P. Nothing in this file affects exclusion or wake-ups.
//
// A per-P count takes more instructions than a central one, and saves moving a cache line.
// So it is worth a trial if running readers overlap all the time, or if they overlap at all
// and a move is dear. Writers end the trial once it does not pay.
const (
	// A P reviews a lock after so many overlaps, which are frequent if each took less than hotGap.
	reviewEvery = 32
	hotGap      = 500 * time.Nanosecond
	// The other reader may be stopped, or be the caller itself. So one must be seen to leave
	// within hotGap. A stopped one makes overlaps frequent, so those need several sightings in a row.
	sightings = 3

	// A write under per-P counts costs what they save in readsPerWrite reads beside those of
	// the busiest P. And with less than timePerWrite of work between writes, one processor
	// alone gets more done.
	readsPerWrite = 16
	timePerWrite  = 10 * time.Microsecond
	// Reads pay in advance for up to maxCredit writes.
	maxCredit = 8
)

const tallyBits = 10

// tallies count overlaps, by goroutine. Asking for the P would cost more than the entry.
var tallies prim.Global[[1 << tallyBits]struct {
	n prim.Cell[uint32]
	_ [60]byte
}]

// A record is what the reviews of one P have found lately.
type record struct {
	at    prim.Cell[int64]
	seen  prim.Cell[int]
	looks wait.Gamble
}

var records wait.PerP[record]

// overlap notes that the caller has entered centrally beside another reader. Its argument
// must be review, as for enter.
func (rw *protocol) overlap(review func(*protocol)) {
	if prim.Exploring {
		review(rw)
		return
	}
	n := &tallies.Get()[prim.GoroutineHint()>>(64-tallyBits)].n
	n.Set(n.Get() + 1)
	if n.Get()%reviewEvery == 0 {
		review(rw)
	}
}

// review starts per-P counts if they are worth a trial.
func (rw *protocol) review() {
	if !rw.isShared() {
		return
	}
	if l := percpu.Last(&rw.lease); l == nil || l.Usage.Starts.Try() {
		rw.startPerP()
	}
}

func (rw *protocol) isShared() bool {
	if prim.Exploring {
		return prim.OneIn(reviewEvery) && rw.seesReaderLeave()
	}
	r, now := records.Get(), prim.Now()
	hot := time.Duration(now-r.at.Get()) < reviewEvery*hotGap
	r.at.Set(now)
	if !hot && !percpu.MovesAreDear() || !r.looks.Try() {
		return false
	}
	if !r.looks.Record(rw.seesReaderLeave()) {
		r.seen.Set(0)
		return false
	}
	r.seen.Set((r.seen.Get() + 1) % sightings)
	return !hot || r.seen.Get() == 0
}

// seesReaderLeave is never true of a lock that one goroutine uses.
func (rw *protocol) seesReaderLeave() bool {
	inside := rw.state.Load() & central
	for s := wait.Spin(hotGap); s.Next(); {
		if rw.state.Load()&central < inside {
			return true
		}
	}
	return false
}

// leasePays tells a writer that has the lock whether to keep the lease. Credit is in reads.
func leasePays(l *percpu.Lease) bool {
	u, now := &l.Usage, prim.Now()
	procs, reads := l.Spread()
	worked := min(max(time.Duration(now-u.Written.Get()), 0), time.Second) * time.Duration(procs)
	u.Written.Set(now)
	credit := u.Credit.Get() + min(int64(reads), int64(worked*readsPerWrite/timePerWrite)) - readsPerWrite
	switch {
	case credit < -readsPerWrite:
		u.Credit.Set(0)
		return u.Starts.Record(false)
	case credit >= maxCredit*readsPerWrite:
		u.Credit.Set(maxCredit * readsPerWrite)
		return u.Starts.Record(true)
	default:
		u.Credit.Set(credit)
		return true
	}
}
