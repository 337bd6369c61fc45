//go:build schedsync_explore

package scenarios

import (
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/percpu"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// These are copies of unexported bits. Faults that only their scenarios catch show
// that they still mean what they say.
const rwPerP, rwOneSleeper, rwOneReader = 1 << 6, 1 << 9, 1 << 32

// How much a lease has earned: enough for any run, or so little that the first
// writer gives it up.
const rich, broke = 1 << 20, -1 << 20

func TestRWMutex(t *testing.T) {
	plain := zero[schedsync.RWMutex]
	reading := []string{"crowd"}
	for _, scenario := range readLockScenarios {
		reading = append(reading, scenario.name)
	}
	few := []string{"readerAndWriter", "twoReaders", "tryRead", "crowd"}
	exploreLocks(t, []lock{
		{name: "central", make: plain, only: slices.Concat(reading, core, []string{"reuse", "try", "stranded", "strandedByTimeout"})},
		{name: "stopping", make: perPRWMutex(broke, false), only: reading},
		{name: "perP", make: perPRWMutex(rich, false), only: few},
		{name: "light", make: perPRWMutex(rich, true), only: reading},
		{name: "starting", make: plain, machine: sched.Machine{Lucky: true}, only: few},
		{name: "overdue", make: plain, machine: slowClock, only: []string{"barge", "twoWriters", "crowd"}},
	})
	withAlarms(t, lock{name: "alarms", make: plain, only: []string{"cancelReader", "crowd"}})
	portably(t, lock{name: "portable", make: plain, only: append([]string{"cancelReader", "phases"}, few...)})

	for name, newLock := range map[string]func() sync.Locker{
		"central": plain, "perP": perPRWMutex(rich, false), "light": perPRWMutex(rich, true),
		"symmetric": symmetric(perPRWMutex(rich, true)),
	} {
		run := func(scenario string, body func(*subject)) {
			explore(t, name+"-"+scenario, sched.Machine{}, func() { body(newSubject(lock{make: newLock})) })
		}
		run("lastReader", lastReader)
		run("unseenReader", unseenReader)
		run("strandedByReader", func(s *subject) {
			s.strandNothing(s.reader().RLock, s.reader().RUnlock, s.Locker.(tryLocker).TryLock, s.Unlock)
		})
		run("strandedReader", func(s *subject) { s.strandNothing(s.Lock, s.Unlock, s.reader().TryRLock, s.reader().RUnlock) })
		run("strandedTimedWriter", func(s *subject) {
			s.strandNothing(s.reader().RLock, s.reader().RUnlock, s.tryLockForASecond, s.Unlock)
		})
		run("strandedTimedReader", func(s *subject) {
			try := func() bool { return s.Locker.(timedReadLocker).TryRLockFor(time.Second) }
			s.strandNothing(s.Lock, s.Unlock, try, s.reader().RUnlock)
		})
		run("sweep", sweepUnderReaders)
		run("copy", copyOfIdleLock)
	}
	// Each call must be stopped inside the other, and more than once.
	for name, body := range map[string]func(*subject){"failedTry": failedTry, "oneTrySucceeds": oneTrySucceeds} {
		for mode, newLock := range map[string]func() sync.Locker{"central": plain, "perP": perPRWMutex(rich, false)} {
			search(t, mode+"-"+name, sched.Scenario{Body: func() { body(newSubject(lock{make: newLock})) }}, max(*bound, 3))
		}
	}
	search(t, "strandedByPassingWriter", sched.Scenario{Body: func() {
		s := newSubject(lock{make: plain})
		strandedByPasser(s, s.Lock, s.Unlock)
	}}, max(*bound, 4))
	search(t, "strandedByPassingReader", sched.Scenario{Body: func() {
		s := newSubject(lock{make: perPRWMutex(rich, false)})
		strandedByPasser(s, s.reader().RLock, s.reader().RUnlock)
	}}, max(*bound, 2))
	explore(t, "lastUnlock", sched.Machine{}, func() { lastUnlock(plain) })
}

// TestRWMutexOverdraft has per-P counts start under a reader that is about to leave centrally.
func TestRWMutexOverdraft(t *testing.T) {
	for name, light := range map[string]bool{"perP": false, "light": true} {
		search(t, name, sched.Scenario{Body: func() {
			rw := new(schedsync.RWMutex)
			s := newSubject(lock{make: func() sync.Locker { return rw }})
			s.rLock()
			sched.Together(s.rUnlock, func() {
				countPerP(rw, rich, light)
				s.rLock()
				s.rUnlock()
				s.write()
			})
			s.mustEndIdle()
		}}, max(*bound, 2))
	}
}

// TestRWMutexReserves checks that a sleeper who is owed a turn finds its permit: a thief would
// take one that Unlock has left loose.
func TestRWMutexReserves(t *testing.T) {
	explore(t, "plainBesideQueued", sched.Machine{}, func() { plainBesideQueued(1) })
	explore(t, "robbed", sched.Machine{}, func() { robbed(1) })
	exploreRandomly(t, "crowdBesideQueued", sched.Machine{}, func() { plainBesideQueued(5) })
	exploreRandomly(t, "crowdRobbed", sched.Machine{}, func() { robbed(5) })
}

func loosePermits(s *subject) *prim.Word {
	return field[prim.Word](s.Locker.(*schedsync.RWMutex), "core", "core", "readerSema", "permits")
}

func rwState(s *subject) *prim.Word64 {
	return field[prim.Word64](s.Locker.(*schedsync.RWMutex), "core", "core", "state")
}

// plainBesideQueued wakes n plain sleepers, and one that can give up.
func plainBesideQueued(n int) {
	s := newSubject(lock{make: zero[schedsync.RWMutex]})
	ctx, _ := sched.WithCancel()
	s.lock()
	times(n, func() { inTurn(s.read) })()
	inTurn(s.contextRead(ctx))
	s.unlock()
	must(loosePermits(s).Load() <= 1, "the permit of a plain sleeper is loose")
	s.mustEndIdle()
}

// robbed takes a turn from n sleepers that can give up.
func robbed(n int) {
	s := newSubject(lock{make: zero[schedsync.RWMutex]})
	ctx, _ := sched.WithCancel()
	var entered sched.Var[int]
	s.lock()
	for range n {
		inTurn(func() {
			must(s.Locker.(contextReadLocker).RLockContext(ctx) == nil, "a reader gives up")
			add(&entered, 1)
			s.share()
		})
	}
	s.unlock()
	// Unless a sleeper is quick, these are readers that came after the next writer.
	if loosePermits(s).CompareAndSwap(uint32(n), 0) {
		sched.Settle()
		rwState(s).Add(uint64(n) * rwOneSleeper)
		times(n, s.reader().RUnlock)()
		s.write()
		must(loosePermits(s).Load() == 0, "a reader can be robbed of a second turn")
	}
	s.mustEndIdle()
	must(entered.Get() == n, "a reader has not entered")
}

// perPRWMutex makes locks whose readers count themselves per P.
func perPRWMutex(credit int64, light bool) func() sync.Locker {
	return func() sync.Locker {
		rw := new(schedsync.RWMutex)
		countPerP(rw, credit, light)
		return rw
	}
}

// countPerP is for a lock that has no writer.
func countPerP(rw *schedsync.RWMutex, credit int64, light bool) {
	id := field[prim.Word](rw, "core", "core", "lease")
	table := percpu.LockTable()
	must(table.Acquire(id), "there is no lease")
	table.Unlock()
	l := percpu.Find(id)
	if l.Usage.Credit.Set(credit); light {
		lighten(&l.Counts)
	}
	field[prim.Word64](rw, "core", "core", "state").Add(rwPerP)
}

// lighten makes readers leave their fences to the writer.
func lighten(c *percpu.Counts) {
	for p := 0; c.Slot(p) != nil; p++ {
		field[prim.Word](c.Slot(p), "light").Store(1)
	}
}

// lastReader leaves, after which nothing drains its store, as a writer comes.
func lastReader(s *subject) {
	s.rLock()
	sched.Go(s.write)
	s.rUnlock()
}

// unseenReader enters, after which nothing drains its store, as a writer tries.
func unseenReader(s *subject) {
	sched.Together(s.rLock, s.tryWrite)
}

// failedTry has a TryLock fail beside a reader, who must be able to nest.
func failedTry(s *subject) {
	sched.Together(s.tryWrite, func() {
		if s.reader().TryRLock() {
			must(s.reader().TryRLock(), "TryRLock fails under a read lock")
			times(2, s.reader().RUnlock)()
		}
	})
	s.mustEndIdle()
}

func oneTrySucceeds(s *subject) {
	var won sched.Var[bool]
	try := func(f func() bool) func() {
		return func() {
			if f() {
				must(!won.Get(), "a reader and a writer both get in")
				won.Set(true)
			}
		}
	}
	sched.Together(try(s.Locker.(tryLocker).TryLock), try(s.reader().TryRLock))
	must(won.Get(), "TryLock and TryRLock both fail on a free lock")
}

func sweep() {
	table := percpu.LockTable()
	table.Sweep()
	table.Unlock()
}

// sweepUnderReaders has a lease revoked as a reader enters it.
func sweepUnderReaders(s *subject) {
	sweep()
	sched.Together(s.rLock, sweep)
	must(!s.Locker.(tryLocker).TryLock(), "a writer joins a reader")
	sched.Together(s.rUnlock, s.read, s.write)
	s.mustEndIdle()
}

// copyOfIdleLock copies a lock whose readers have mixed both counts.
func copyOfIdleLock(s *subject) {
	s.lock()
	inTurn(s.read)
	s.unlock()
	s.read()
	sched.Join()
	copied := newSubject(lock{make: zero[schedsync.RWMutex]})
	copied.pointer().Elem().Set(s.pointer().Elem())
	copied.rLock()
	s.mustEndIdle()
	sched.Together(copied.write, copied.rUnlock)
	copied.mustEndIdle()
}
