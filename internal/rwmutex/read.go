package rwmutex

import (
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// enter read-locks a lock that has only central readers. As in mutex.Release, the
// other cases are a parameter so that it inlines.
func (rw *protocol) enter(limit *prim.Limit, busy func(*protocol, *prim.Limit, uint64) bool) bool {
	s := rw.state.Load()
	return uint32(s) == 0 && rw.state.CompareAndSwap(s, s+oneReader) || busy(rw, limit, s)
}

// enterFrom is the first half of enter, which spells it out to stay cheap to inline.
func (rw *protocol) enterFrom(s uint64) bool {
	return uint32(s) == 0 && rw.state.CompareAndSwap(s, s+oneReader)
}

// rLock takes over from an enter that found state s. It fails only if the limit
// expires.
func (rw *protocol) rLock(limit *prim.Limit, s uint64) bool {
	if s&(writer|trying|perP) == perP {
		// This spells out enterLease. Nothing has to outlive Unpin on the usual path.
		p := prim.Pin()
		l := percpu.Find(&rw.lease)
		var slot *percpu.Slot
		if l != nil {
			slot = l.Quick(p)
		}
		if slot != nil && slot.Count(percpu.Enter) && rw.mayStay(l) {
			prim.Unpin()
			return true
		}
		if rw.finishEntering(l, slot) {
			return true
		}
	} else if uint32(s) == 0 {
		rw.clash()
	}
	return rw.tryRLock() || rw.awaitWriter(limit)
}

// finishEntering unpins a reader that has counted itself in slot, unless that is nil.
func (rw *protocol) finishEntering(l *percpu.Lease, slot *percpu.Slot) bool {
	prim.Unpin()
	if slot == nil {
		return false
	}
	l.Finish(slot, percpu.Enter)
	return rw.stayOrBackOut(l)
}

// tryRLock fails only if it sees a writer.
func (rw *protocol) tryRLock() bool {
	for {
		switch s := rw.state.Load(); {
		case s&writer != 0:
			return false
		case s&(perP|trying) == perP:
			if rw.enterLease() {
				return true
			}
		case rw.state.CompareAndSwap(s, s+oneReader):
			return true
		default:
			rw.clash()
		}
	}
}

func (rw *protocol) enterLease() bool {
	l := percpu.Find(&rw.lease)
	if l == nil || !l.Renew() {
		rw.forgetLease()
		return false
	}
	l.Add(percpu.Enter)
	return rw.stayOrBackOut(l)
}

// mayStay follows entering l, and reports whether it was still open (R3, L1).
func (rw *protocol) mayStay(l *percpu.Lease) bool {
	return rw.state.Load()&(writer|trying|perP) == perP && l.Live()
}

func (rw *protocol) stayOrBackOut(l *percpu.Lease) bool {
	if rw.mayStay(l) {
		return true
	}
	l.Add(percpu.Leave)
	rw.leftLease(l)
	return false
}

// awaitWriter waits out a writer and enters. It fails only if the limit expires.
func (rw *protocol) awaitWriter(limit *prim.Limit) bool {
	if l := rw.leased(rw.state.Load()); l != nil {
		l.Yield()
	}
	if rw.outlastWriter() {
		return true
	}
	for limit = prim.PlainLimit(limit); ; {
		switch s := rw.state.Load(); {
		case s&writer == 0:
			if rw.tryRLock() {
				return true
			}
		case s&sleepers == sleepers: // the count is full
			prim.Yield()
			if limit.Expired() {
				return false
			}
		case !rw.state.CompareAndSwap(s, s+oneSleeper):
		case limit == nil:
			rw.readerSema.AcquireAsReader()
			return true
		default:
			return rw.awaitPermit(limit) || rw.withdraw()
		}
	}
}

// awaitPermit is readerSema's Acquire for a sleeper that can give up (R5).
func (rw *protocol) awaitPermit(limit *prim.Limit) bool {
	for !rw.readerSema.TryAcquire() {
		q := rw.readerQueue()
		if q.Len() == 0 {
			rw.state.Add(readersQueued)
		}
		if rw.readerSema.TryAcquire() {
			rw.leftQueue(&q.List)
			q.Unlock()
			return true
		}
		w := q.Join()
		q.Unlock()
		if w.Sleep(wait.Mode{Limit: limit, Reader: true}, wait.GuardOf(rw.writers.SpareKey()), rw.leftQueue) == wait.GaveUp {
			return false
		}
	}
	return true
}

func (rw *protocol) leftQueue(rest *wait.List) (none wait.Batch) {
	if rest.Len() == 0 {
		rw.clear(readersQueued)
	}
	return none
}

// withdraw takes a sleeper that gave up off the count. If a writer has counted it
// in already, it takes the permit, and reports that it holds the lock.
func (rw *protocol) withdraw() (acquired bool) {
	for b := (wait.Backoff{}); !rw.readerSema.TryAcquire(); b.Next() {
		if s := rw.state.Load(); s&sleepers != 0 && rw.state.CompareAndSwap(s, s-oneSleeper) {
			return false
		}
	}
	return true
}

// leave is the fast path of read-unlocking; see enter.
func (rw *protocol) leave(instead func(*protocol, uint64)) {
	if s := rw.state.Load(); uint32(s) != 0 || s == 0 || !rw.state.CompareAndSwap(s, s-oneReader) {
		instead(rw, s)
	}
}

func (rw *protocol) rUnlock(s uint64) {
	for ; s >= oneReader; s = rw.state.Load() { // R1
		if rw.state.CompareAndSwap(s, s-oneReader) {
			if s&(writerAsleep|writerQueued) != 0 {
				rw.wakeWriter()
			}
			return
		}
	}
	p := prim.Pin()
	l := percpu.Find(&rw.lease)
	var slot *percpu.Slot
	if s&(perP|writing) != perP {
		l = nil
	} else if l != nil {
		slot = l.Quick(p)
	}
	if slot != nil && slot.Count(percpu.Leave) && rw.state.Load()&(writer|trying) == 0 {
		prim.Unpin()
		return
	}
	rw.finishLeaving(l, slot)
}

// finishLeaving unpins a reader that has counted itself in slot, unless that is nil.
func (rw *protocol) finishLeaving(l *percpu.Lease, slot *percpu.Slot) {
	prim.Unpin()
	if l == nil {
		fatalRUnlock()
		return
	}
	l.Finish(slot, percpu.Leave)
	if rw.state.Load()&(writer|trying) != 0 {
		rw.leftLease(l)
	}
}

// leftLease follows leaving l, which a writer may be waiting for.
func (rw *protocol) leftLease(l *percpu.Lease) {
	l.Yield()
	prim.Fence()
	rw.wakeWriter()
}

// wakeWriter wakes a sleeping writer if no reader is left. Every reader that leaves
// under a writer looks after its own count is visible, and the writer looks after
// saying that it sleeps, so the last of them sees zero.
func (rw *protocol) wakeWriter() {
	for s := rw.state.Load(); s&(writerAsleep|writerQueued) != 0 && !rw.hasReaders(s); s = rw.state.Load() {
		if s&writerQueued != 0 {
			q := wait.Lock(&rw.lease)
			rw.clear(writerQueued)
			q.WakeAll()
			return
		}
		if rw.state.CompareAndSwap(s, s&^writerAsleep) {
			rw.writerSema.Release()
			return
		}
	}
}

// clear clears a bit of state, and reports whether it was set. If not, it writes
// nothing (R4).
func (rw *protocol) clear(bit uint64) bool {
	for s := rw.state.Load(); s&bit != 0; s = rw.state.Load() {
		if rw.state.CompareAndSwap(s, s&^bit) {
			return true
		}
	}
	return false
}
