package rwmutex

import (
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// lock locks for writing, and fails only if the limit expires.
func (rw *protocol) lock(limit *prim.Limit) bool {
	if !rw.writers.LockAsWriter(limit) {
		return false
	}
	if rw.state.CompareAndSwap(0, writer|writing) {
		return true
	}
	rw.close()
	if rw.occupy() || rw.awaitReaders(limit) {
		return true
	}
	rw.open(0)
	return rw.tryLock() // R7
}

// close holds back new readers.
func (rw *protocol) close() {
	rw.awaitOpen()
	rw.fenceReaders(rw.state.Add(writer))
}

// awaitOpen is for a new holder of writers, whose predecessor may not be done yet (R4).
func (rw *protocol) awaitOpen() {
	for b := (wait.Backoff{}); rw.state.Load()&writer != 0; {
		b.Next()
	}
}

func (rw *protocol) fenceReaders(s uint64) {
	if l := rw.leased(s); l != nil {
		l.Fence(wait.SharedSpin)
	}
}

// occupy takes a lock that is closed, or being tried, if it has no readers.
func (rw *protocol) occupy() bool {
	s := rw.state.Load()
	if s&unleased != 0 {
		return false
	}
	var inside int64
	l := rw.leased(s)
	if l != nil {
		inside, _ = l.Scan()
	}
	if inside < 0 {
		fatalRUnlock()
	}
	for ; inside == 0 && s&unleased == 0; s = rw.state.Load() {
		if rw.state.CompareAndSwap(s, s&^trying|writer|writing) {
			if s&perP != 0 && (l == nil || !leasePays(l)) {
				rw.stopPerP()
			}
			return true
		}
	}
	return false
}

// tryLock never closes the lock unless it succeeds, so it holds no reader back. It goes round
// again (R7) only if another has come between its look and its attempt, and has left since.
func (rw *protocol) tryLock() bool {
	for {
		if s := rw.state.Load(); s&(writer|unleased) != 0 || rw.hasFencedReaders(s) {
			return false
		}
		if !rw.writers.TryLockAsWriter() {
			return false
		}
		if rw.tryOccupy() {
			return true
		}
		rw.freeWriters()
	}
}

// tryOccupy is occupy for a holder of writers that has not closed the lock.
func (rw *protocol) tryOccupy() bool {
	for s := rw.state.Load(); s&(writer|unleased) == 0; s = rw.state.Load() {
		if s == 0 {
			if rw.state.CompareAndSwap(0, writer|writing) {
				return true
			}
		} else if rw.state.CompareAndSwap(s, s|trying) {
			rw.fenceReaders(s)
			if rw.occupy() {
				return true
			}
			rw.clear(trying)
			break
		}
	}
	return false
}

// hasFencedReaders is hasReaders for a try. A reader that it finds sees, once it has left,
// the atomic writes from before (F1). As for a Mutex, a loop of tries makes one system call.
func (rw *protocol) hasFencedReaders(s uint64) bool {
	if !rw.hasReaders(s) {
		return false
	}
	fence.Others()
	return rw.hasReaders(s)
}

// freeWriters is for a holder of writers that has not closed the lock.
func (rw *protocol) freeWriters() {
	ending := rw.writers.BeginUnlock()
	prim.Fence()
	rw.writers.EndUnlock(ending)
}

// awaitReaders waits to occupy a closed lock, and fails only if the limit expires.
func (rw *protocol) awaitReaders(limit *prim.Limit) bool {
	if rw.outlastReaders() {
		return true
	}
	limit = prim.PlainLimit(limit)
	for woken := true; woken; { // after a wake-up, a reader may still be backing out
		if limit == nil {
			rw.sleepAsWriter()
		} else {
			woken = rw.sleepAsWriterUntil(limit)
		}
		if rw.occupy() {
			return true
		}
	}
	return false
}

func (rw *protocol) sleepAsWriter() {
	s := rw.state.Add(writerAsleep)
	if !rw.hasReaders(s) {
		if rw.clear(writerAsleep) {
			return
		}
		// A waker has cleared it, and its permit must be taken.
	}
	rw.writerSema.Acquire(false)
}

func (rw *protocol) sleepAsWriterUntil(limit *prim.Limit) (woken bool) {
	q := wait.Lock(&rw.lease)
	s := rw.state.Add(writerQueued)
	if rw.hasReaders(s) {
		if q.Sleep(wait.Mode{Limit: limit}) {
			return true
		}
		q = wait.Lock(&rw.lease)
	} else {
		woken = true
	}
	rw.clear(writerQueued)
	q.Unlock()
	return woken
}

// unlock ends a write, leaving keep read locks to the caller.
func (rw *protocol) unlock(keep uint64) {
	s := rw.state.Load()
	switch {
	case s&writing == 0:
		fatalWUnlock()
	case s != writer|writing || !rw.writers.BeginPlainUnlock():
		rw.open(keep)
	default:
		if !rw.state.CompareAndSwap(s, keep*oneReader) {
			rw.admit(keep)
		}
		rw.writers.EndPlainUnlock()
	}
}

// opened returns state s without its writer. The sleepers, and keep more readers, are counted
// in the same step, so that they go before the next writer.
func opened(s, keep uint64) (next, asleep uint64) {
	asleep = s & sleepers >> sleeperShift
	return s&^(writer|writing|sleepers) + (keep+asleep)*oneReader, asleep
}

// admit lets readers in again, and leaves writers as it is.
func (rw *protocol) admit(keep uint64) {
	for {
		s := rw.state.Load()
		if next, asleep := opened(s, keep); rw.state.CompareAndSwap(s, next) {
			if asleep > 0 {
				rw.wakeReaders(asleep, s)
				rw.wakeQueuedReaders()
			}
			return
		}
	}
}

// open lets readers in again, and frees writers.
//
// The next writer is kept out until all sleepers but one have permits. It would only send
// them to sleep again, and the last one keeps the lock from being reused (R4).
func (rw *protocol) open(keep uint64) {
	for s := rw.state.Load(); s&sleepers > oneSleeper; s = rw.state.Load() {
		if next, asleep := opened(s, keep); rw.state.CompareAndSwap(s, next) {
			rw.wakeReaders(asleep-1, s)
			ending := rw.writers.BeginUnlock()
			rw.wakeReaders(1, s)
			rw.wakeQueuedReaders()
			rw.writers.EndUnlock(ending)
			return
		}
	}
	ending := rw.writers.BeginUnlock()
	rw.admit(keep)
	rw.writers.EndUnlock(ending)
}
