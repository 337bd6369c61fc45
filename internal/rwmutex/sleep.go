package rwmutex

import (
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// How readers sleep, and how a writer wakes them (R5, R6).

// awaitWriter waits out a writer and enters. It fails only if the limit expires.
//
// It sleeps in its own frame. Each one more would make some sleepers' stacks grow.
func (rw *protocol) awaitWriter(limit *prim.Limit) bool {
	who := rw.caller()
	if rw.outlastWriter(who, limit) {
		return true
	}
	limit = prim.PlainLimit(limit)
	for counted := false; !counted; {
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
		default:
			counted = rw.state.CompareAndSwap(s, s+oneSleeper)
		}
	}
	if limit == nil {
		rw.readerSema.AcquireAsReader()
	} else if !rw.awaitPermit(limit) {
		return rw.withdraw()
	}
	woke(who)
	return true
}

// awaitPermit is readerSema's Acquire for a sleeper that can give up. Its Weight in the queue
// is the number of turns that it has missed.
func (rw *protocol) awaitPermit(limit *prim.Limit) bool {
	for missed := int64(0); !rw.readerSema.TryAcquire(); missed++ {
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
		w.Weight.Set(missed)
		q.Unlock()
		outcome := w.Sleep(wait.Mode{Limit: limit, Reader: true}, wait.GuardOf(rw.writers.SpareKey()), rw.leftQueue)
		if outcome != wait.Woken {
			return outcome == wait.Flagged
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

// wakeReaders gives out n permits for the turn of those who slept in state s. Plain sleepers
// cannot tell that they have been robbed, so beside the other kind they get reserved ones (R6).
func (rw *protocol) wakeReaders(n, s uint64) {
	reserve := s&readersQueued != 0
	for range n {
		if reserve {
			rw.readerSema.ReleaseToFirst()
		} else {
			rw.readerSema.Release()
		}
	}
}

// wakeQueuedReaders follows the last permit of a turn. It takes one for each sleeper that has
// missed a turn, and flags it (R6).
func (rw *protocol) wakeQueuedReaders() {
	if rw.state.Load()&readersQueued == 0 {
		return
	}
	q := rw.readerQueue()
	rw.clear(readersQueued)
	for w := q.Front(); w != nil; w = w.Next() {
		if w.Weight.Get() > 0 && rw.readerSema.TryAcquire() {
			w.Flag()
		}
	}
	q.WakeAll()
}
