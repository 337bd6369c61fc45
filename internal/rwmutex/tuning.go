package rwmutex

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// When readers count themselves per P, and how waiters spin. Nothing in this file
// affects exclusion or wake-ups.
//
// A per-P count takes more instructions than a central one, and saves moving a
// cache line. So it pays if readers clash all the time, or if they clash at all and
// a move is dear. Between two threads of one core, it is not.
const (
	// A P reviews its clashes in runs. A lock is hot if it had hotClashes of a run
	// that took less than hotRun for each processor, as they take turns at the line.
	runOfClashes = 16
	hotClashes   = 12
	hotRun       = 3 * time.Microsecond

	// A write under per-P counts costs about what they save in readsPerWrite reads,
	// plus readsPerSlot for each processor.
	readsPerWrite = 112
	readsPerSlot  = 8
	// Reads pay in advance for up to maxCredit writes. Each time that a lease is
	// given up without having got that far, twice as many chances to start are skipped.
	maxCredit = 8
	maxPause  = 1024

	// yieldWithin is how long a writer hopes that busy readers will notice it.
	yieldWithin = 3 * time.Microsecond

	// A waiter whose P has nothing else to run polls before it sleeps.
	pollGap = 120 * time.Nanosecond
	pollFor = 2 * time.Microsecond
	// It does not if the last spin on its P ended this recently.
	busyWithin = time.Microsecond
)

// A run is the latest clashes on one P.
type run struct {
	clashes, repeats prim.Cell[int]
	lock             prim.Cell[uint64] // of the last
	start            prim.Cell[int64]
	hot              prim.Cell[bool] // the last run was, and no waiter has heeded that yet
}

var runs wait.PerP[run]

// clash notes that a reader lost a race for the central count.
func (rw *protocol) clash() {
	if !rw.countsWouldPay() {
		return
	}
	if l := percpu.Last(&rw.lease); l == nil || l.Usage.Skip.Add(-1) < 0 {
		rw.startPerP()
	}
}

func (rw *protocol) countsWouldPay() bool {
	if prim.Exploring {
		return prim.OneIn(runOfClashes)
	}
	r := runs.Get()
	if lock := prim.Hash(&rw.lease); r.lock.Get() == lock {
		r.repeats.Set(r.repeats.Get() + 1)
	} else {
		r.lock.Set(lock)
	}
	r.clashes.Set(r.clashes.Get() + 1)
	if r.clashes.Get() == 1 {
		r.start.Set(prim.Now())
	}
	if r.clashes.Get() < runOfClashes {
		return false
	}
	took := time.Duration(prim.Now() - r.start.Get())
	hot := r.repeats.Get() >= hotClashes && took < hotRun*time.Duration(preempt.Current().Processors())
	r.hot.Set(hot)
	r.clashes.Set(0)
	r.repeats.Set(0)
	return hot || percpu.MovesAreDear()
}

// leasePays tells a writer that has the lock whether to keep the lease, which
// readers have entered so many times.
func leasePays(l *percpu.Lease, entered uint64) bool {
	u := &l.Usage
	cost := int64(readsPerWrite + readsPerSlot*preempt.Current().Processors())
	credit := u.Credit.Get() + int64(entered-u.Entered.Get()) - cost
	u.Entered.Set(entered)
	if credit >= maxCredit*cost {
		credit = maxCredit * cost
		u.Pause.Set(0)
	}
	if credit >= -cost {
		u.Credit.Set(credit)
		return true
	}
	u.Credit.Set(0)
	u.Pause.Set(min(2*u.Pause.Get()+1, maxPause))
	u.Skip.Store(u.Pause.Get())
	return false
}

// A lastSpin is the latest wait on one P that ended while it spun.
type lastSpin struct {
	lock prim.Cell[uint64]
	at   prim.Cell[int64]
}

var lastSpins wait.PerP[lastSpin]

// spin polls try for a while, unless the lock is so busy that one core alone gets more
// done than two that share it: readers clash all the time, or this P has only just waited.
func (rw *protocol) spin(try func(*protocol) bool) bool {
	lock, last := prim.Hash(&rw.lease), lastSpins.Get()
	if r := runs.Get(); r.hot.Get() && r.lock.Get() == lock && rw.state.Load()&perP == 0 {
		r.hot.Set(false)
		return false
	}
	if !prim.Alone() || last.lock.Get() == lock && time.Duration(prim.Now()-last.at.Get()) < busyWithin {
		return false
	}
	for s := wait.SpinEvery(pollGap, pollFor); s.Next(); {
		if try(rw) {
			last.lock.Set(lock)
			last.at.Set(prim.Now())
			return true
		}
	}
	return false
}

// outlastWriter tries to enter without sleeping, unless the writer sleeps.
func (rw *protocol) outlastWriter() bool {
	return rw.state.Load()&(writerAsleep|writerQueued) == 0 && rw.spin((*protocol).tryRLock)
}

// outlastReaders tries to occupy a closed lock without sleeping.
func (rw *protocol) outlastReaders() bool { return rw.spin((*protocol).occupy) }
