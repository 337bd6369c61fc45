package rwmutex

import (
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// enter read-locks an idle lock. As in mutex.Release, the other cases are a parameter so
// that it inlines.
func (rw *protocol) enter(busy func(*protocol, uint32, *prim.Limit) bool) {
	if id := rw.lease.Load(); id != 0 || rw.state.Add(oneReader) != oneReader {
		busy(rw, id, nil)
	}
}

// enterUntil is enter for a caller that can give up. In a call of a parameter, limit would
// escape to the heap.
//
// With a limit it looks before it counts itself. Such calls can fail again and again, and
// each that is preempted while counted would hold a waiting writer back.
func (rw *protocol) enterUntil(limit *prim.Limit) bool {
	id := rw.lease.Load()
	if id == 0 {
		if limit != nil && rw.state.Load()&writer != 0 {
			return rw.awaitWriter(limit)
		}
		if rw.state.Add(oneReader) == oneReader {
			return true
		}
	}
	return rw.rLock(id, limit)
}

// rLock takes over from enter, which has counted the caller centrally if it found no lease
// id. It fails only if the limit expires.
func (rw *protocol) rLock(id uint32, limit *prim.Limit) bool {
	switch s := rw.state.Load(); {
	case id == 0 && s&writer == 0:
		rw.overlap((*protocol).review)
		return true
	case id == 0:
		rw.left(rw.state.Add(central)) // R3
		return rw.awaitWriter(limit)
	case s&(writer|trying|perP) == perP:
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
		default:
			if rw.state.CompareAndSwap(s, s+oneReader) {
				return true
			}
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

// leave is the fast path of read-unlocking; see enter.
func (rw *protocol) leave(instead func(*protocol, uint32)) {
	if id := rw.lease.Load(); id != 0 || rw.state.Add(central)&(overdrawn|stalled) != 0 {
		instead(rw, id)
	}
}

// left follows a subtraction from the central count, given a state from then or later.
func (rw *protocol) left(s uint64) {
	if s&(overdrawn|moving) != 0 {
		rw.moveDebt()
	} else if s&stalled != 0 {
		rw.wakeWriter()
	}
}

// moveDebt makes the lease pay for an overdraft (R1). The caller may have stalled since the
// lock's last life. But a debtor of this one waits for the move, and no writer enters during
// it, so the lock is not reused meanwhile (R4).
func (rw *protocol) moveDebt() {
	for b := (wait.Backoff{}); ; b.Next() {
		s := rw.state.Load()
		if s&(overdrawn|moving) == 0 {
			break
		}
		if s&moving == 0 && rw.state.CompareAndSwap(s, s+oneReader|moving) {
			l := rw.leased(s)
			if l == nil || s&writing != 0 {
				fatalRUnlock()
				return
			}
			l.Add(percpu.Leave)
			rw.clear(moving)
			break
		}
	}
	rw.wakeWriter()
}

// rUnlock takes over from leave, which has subtracted the caller from the central count if
// it found no lease id.
func (rw *protocol) rUnlock(id uint32) {
	s := rw.state.Load()
	if id == 0 {
		rw.left(s)
		return
	}
	for ; s&central != 0 && s&overdrawn == 0; s = rw.state.Load() { // R1
		if rw.state.CompareAndSwap(s, s-oneReader) {
			if s&stalled != 0 {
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
	for s := rw.state.Load(); s&stalled != 0 && !rw.hasReaders(s); s = rw.state.Load() {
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
