package rwmutex

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A protocol is the state of a RWMutex, unseen by the race detector. It is plain
// data, and all zero when idle unless perP is set.
//
//	state bits     meaning                               changed by
//	writer         new readers must wait                 the holder of writers
//	writing        and the old ones have left            the same
//	trying         new readers must count centrally      the same, in TryLock
//	writerAsleep   it sleeps on writerSema               set: it; cleared: its waker
//	writerQueued   it sleeps in the wait.Queue of lease  the same, under its lock
//	readersQueued  readerQueue is not empty              the holder of its lock
//	perP           readers count themselves in a lease   R2
//	upgradable     writers is held by a reader           the holder of writers
//	moving         a debt is on its way to the lease     whoever moves it
//	sleepers       the readers that wait for permits     they, and the writer
//	central        a signed count of readers             they, and the writer
//
// R1: the readers inside are the central count plus those in the lease. A reader has no
// token, so it unlocks by the lease only on seeing that the central count is not positive.
// Once that is zero, the lease thus counts every reader for as long as it stays. A reader
// that has not noticed the lease may overdraw the central count, and then stays until the
// debt has been moved to the lease. So both are zero in an idle lock, which may be copied.
//
// R2: perP is set under the lock of the percpu.Table. It is cleared there if the
// lease is gone, or else by a writer that has the lock. So a reader that is counted
// in a lease can rely on finding it.
//
// R3: a reader counts itself and then looks at state. If it finds writer, or finds trying
// after entering a lease, it takes its count back. If not, the writer sees its
// count (C1 in percpu).
//
// R4: once others can have the lock, it may be zeroed and used anew. So a writer
// frees writers before it opens state, or before it lets the last sleeper in. From
// then on, as from a reader's leaving, nothing is written but on behalf of a waiter
// or a debtor that state has shown.
//
// R5: a writer counts all sleepers in, and then releases a permit for each. As in
// sync, a later sleeper may take the permit of one that has yet to run, which then
// gets the later one's. Either way the count is right, and a reader that is running does
// not wait for all that are not. Sleepers that can give up set readersQueued and then
// look for a permit; the writer releases and then looks at the bit.
//
// R6: the two kinds of sleeper are woken in a fixed order, so one kind could rob the other
// on every turn. So the writer reserves permits, and a sleeper misses at most one turn to the
// other kind. The price is that the next writer waits until that sleeper has run.
//
// R7: a writer fails only on a look that it makes without holding writers. While it holds
// that, the last holder's next try fails too, and both would leave an idle lock to the other.
type protocol struct {
	state      prim.Word64
	lease      prim.Word // the id of the percpu.Lease, under perP
	writers    mutex.Mutex
	readerSema wait.Semaphore
	writerSema wait.Semaphore
}

const (
	writer = 1 << iota
	writing
	trying
	writerAsleep
	writerQueued
	readersQueued
	perP
	upgradable
	moving

	sleeperShift        = iota
	oneSleeper   uint64 = 1 << sleeperShift
	sleepers            = oneReader - oneSleeper

	oneReader uint64 = 1 << 32
	central          = ^(oneReader - 1) // adding it takes one reader off
	overdrawn uint64 = 1 << 63
	// Without these, the readers inside are those in the lease.
	unleased = central | moving

	// A writer that sleeps will not be done soon.
	stalled = writerAsleep | writerQueued
)

// readerQueue locks the queue of the readers that can give up. A portable
// Semaphore has the queue of its own address, so the key is a word of writers.
func (rw *protocol) readerQueue() *wait.Queue { return wait.Lock(rw.writers.SpareKey()) }

// leased returns the lease for state s, or nil if no reader can be in one.
func (rw *protocol) leased(s uint64) *percpu.Lease {
	if s&perP == 0 {
		return nil
	}
	return percpu.Find(&rw.lease)
}

// hasReaders reports whether readers may be inside, given state s. Once the lock is
// closed and fenced, false means that none will stay (R3).
func (rw *protocol) hasReaders(s uint64) bool {
	if s&unleased != 0 {
		return true
	}
	l := rw.leased(s)
	if l == nil {
		return false
	}
	inside, _ := l.Scan()
	return inside > 0
}

// isWriteHeld is for assertions.
func (rw *protocol) isWriteHeld() bool { return rw.state.Load()&writing != 0 }

// isHeld is for assertions. It finds any reader that stays meanwhile (R1).
func (rw *protocol) isHeld() bool {
	s := rw.state.Load()
	return s&(writing|upgradable) != 0 || rw.hasReaders(s)
}

// These end the program as sync does, beyond the reach of recover.
func fatalWUnlock() { new(sync.RWMutex).Unlock() }
func fatalRUnlock() { new(sync.RWMutex).RUnlock() }
