//go:build schedsync_explore

package scenarios

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
	"github.com/schedsync-go/schedsync/preempt"
)

// lockScenarios are for any lock. Each checks exclusion, that all goroutines
// finish, and that the lock ends idle.
var lockScenarios = []lockScenario{
	{name: "two", body: func(s *subject) {
		sched.Together(times(2, s.write), times(2, s.write))
	}},
	{name: "three", body: func(s *subject) {
		sched.Together(s.write, s.write, s.write)
	}},
	{name: "barge", body: func(s *subject) {
		s.lock()
		inTurn(s.write, s.write)
		s.unlock()
		times(2, s.write)()
	}},
	{name: "unlockElsewhere", body: func(s *subject) {
		s.lock()
		sched.Together(s.write, s.unlock, s.write)
	}},
	{name: "nested", body: func(s *subject) {
		inner := newSubject(s.row)
		both := func() {
			s.lock()
			inner.lock()
			s.unlock() // out of order
			inner.unlock()
		}
		inner.lock()
		inTurn(both, both)
		inner.unlock()
		inner.write()
		inner.mustEndIdle()
	}},
	{name: "resize", body: func(s *subject) {
		sched.Together(s.write, s.write, func() { resize(1, 1) })
	}},
	{name: "try", needs: has[tryLocker], body: func(s *subject) {
		sched.Together(s.write, s.write, times(2, s.tryWrite))
	}},
	{name: "stranded", needs: has[tryLocker], body: func(s *subject) {
		s.strandNothing(s.Lock, s.Unlock, s.Locker.(tryLocker).TryLock, s.Unlock)
	}},
	{name: "strandedByTimeout", needs: has[timedLocker], body: func(s *subject) {
		s.strandNothing(s.Lock, s.Unlock, s.tryLockForASecond, s.Unlock)
	}},
	{name: "order", needs: func(s *subject) bool { return s.row.fifo }, body: func(s *subject) {
		s.lock()
		inTurn(s.writeInTurn(1), s.writeInTurn(2))
		sched.Together(s.unlock, s.writeInTurn(3))
	}},
	{name: "neverCancelled", needs: has[contextLocker], body: func(s *subject) {
		write := s.contextWrite(context.Background())
		sched.Together(times(2, write), write)
	}},
	{name: "cancelWhileHeld", needs: has[contextLocker], body: func(s *subject) {
		ctx, cancel := sched.WithCancel()
		s.lock()
		sched.Go(s.write)
		sched.Together(s.contextWrite(ctx), cancel)
		s.unlock()
	}},
	{name: "cancelFirst", needs: has[contextLocker], body: func(s *subject) {
		ctx, cancel := sched.WithCancel()
		s.lock()
		inTurn(s.contextWrite(ctx), s.write)
		sched.Go(cancel)
		s.unlock()
		s.write()
	}},
	{name: "cancelTwo", needs: has[contextLocker], body: func(s *subject) {
		ctx, cancel := sched.WithCancel()
		s.lock()
		inTurn(s.contextWrite(ctx), s.contextWrite(ctx), s.write)
		cancel()
		s.unlock()
	}},
	{name: "timeout", needs: has[timedLocker], body: func(s *subject) {
		sched.Together(s.write, s.timedWrite, s.write)
	}},
	{name: "timeoutWhileHeld", needs: has[timedLocker], body: func(s *subject) {
		s.lock()
		sched.Together(s.timedWrite, s.timedWrite)
		sched.Go(s.write)
		s.unlock()
	}},
	{name: "reuse", needs: zeroable, body: func(s *subject) {
		r := s.sharedBy(3)
		r.Lock()
		inTurn(r.write)
		sched.Go(r.write)
		r.finishWrite()
		r.mustStayZero()
	}},
	{name: "reuseAtOnce", needs: zeroable, body: func(s *subject) {
		r := s.sharedBy(2)
		r.then = r.contend
		sched.Together(r.write, r.write)
	}},
	{name: "crowd", large: true, body: crowd},
}

// strandNothing has one goroutine publish work and try the lock, while a holder unlocks
// and, if it finds work, tries again. One of them must get to do it.
func (s *subject) strandNothing(hold, release func(), try func() bool, undo func()) {
	var work prim.Word
	var done sched.Var[bool]
	hold()
	sched.Together(func() {
		release()
		if work.Load() != 0 && s.Locker.(tryLocker).TryLock() {
			done.Set(true)
			s.Unlock()
		}
	}, func() {
		work.Store(1)
		if try() {
			done.Set(true)
			undo()
		}
	})
	must(done.Get(), "a try fails, and the holder misses its work or fails too")
}

// strandedByPasser has the holder come only once the try may have found the lock idle.
func strandedByPasser(s *subject, lock, unlock func()) {
	s.strandNothing(func() {}, func() { lock(); unlock() }, s.Locker.(tryLocker).TryLock, s.Unlock)
}

func (s *subject) tryLockForASecond() bool { return s.Locker.(timedLocker).TryLockFor(time.Second) }

// resize changes the processors, and lets the library know.
func resize(procs, cpus int) {
	sched.SetProcessors(procs, cpus)
	preempt.Refresh()
}

// crowd uses every method that the lock has, while the processors change.
func crowd(s *subject) {
	ctx, cancel := sched.WithCancel()
	users := []func(){s.write, s.write, s.write, s.write}
	if has[tryLocker](s) {
		users = append(users, s.tryWrite)
	}
	if has[contextLocker](s) {
		users = append(users, s.contextWrite(ctx))
	}
	if has[timedLocker](s) {
		users = append(users, s.timedWrite)
	}
	if has[readLocker](s) {
		users = append(users[2:], s.read, s.read, s.read, s.tryRead)
	}
	if has[contextReadLocker](s) {
		users = append(users, s.contextRead(ctx))
	}
	for _, user := range users {
		sched.Go(times(3, user))
	}
	for _, procs := range []int{4, 1, 3} {
		times(3, sched.Yield)()
		resize(procs, 2)
	}
	cancel()
}
