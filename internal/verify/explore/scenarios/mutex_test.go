//go:build schedsync_explore

package scenarios

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/fence"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/verify/explore/sched"
)

// core is enough for a row that changes only how a lock waits.
var core = []string{"two", "three", "barge", "cancelFirst", "timeout", "crowd"}

// On this machine every sleeper is overdue when it wakes.
var slowClock = sched.Machine{Tick: 2 * time.Millisecond}

// portably explores with the semaphores of a build that lacks the runtime's.
func portably(t *testing.T, row lock) {
	prim.Semaphores = false
	defer func() { prim.Semaphores = true }()
	exploreLocks(t, []lock{row})
}

// withAlarms explores the sleeps that end by an alarm, as they do outside a synctest bubble.
func withAlarms(t *testing.T, row lock) {
	prim.Alarms = true
	defer func() { prim.Alarms = false }()
	exploreLocks(t, []lock{row})
}

// symmetric makes locks in a process whose plain stores fence themselves.
func symmetric(newLock func() sync.Locker) func() sync.Locker {
	return func() sync.Locker {
		prim.FenceMode.Store(fence.Symmetric)
		return newLock()
	}
}

func TestMutex(t *testing.T) {
	plain := zero[schedsync.Mutex]
	few := []string{"two", "unlockElsewhere", "stranded", "crowd"}
	exploreLocks(t, []lock{
		{name: "plain", make: plain},
		{name: "fair", make: zero[fairMutex], fifo: true, only: append([]string{"order", "cancelTwo", "reuse"}, core...)},
		{name: "overdue", make: plain, machine: slowClock, only: append([]string{"reuse"}, core...)},
		{name: "busy", make: plain, machine: sched.Machine{Busy: true}, only: core},
		{name: "refusable", make: plain, machine: sched.Machine{FenceSteps: true}, only: few},
		{name: "symmetric", make: symmetric(plain), machine: sched.Machine{FenceSteps: true}, only: few},
	})
	withAlarms(t, lock{name: "alarms", make: plain, machine: slowClock, only: []string{"cancelWhileHeld", "cancelFirst", "cancelTwo", "timeout", "crowd"}})
	portably(t, lock{name: "portable", make: plain, only: core})
	portably(t, lock{name: "portableFair", make: zero[fairMutex], fifo: true, only: []string{"order"}})
	explore(t, "sharedBucket", sched.Machine{Collide: true}, queuesInOneBucket)
	explore(t, "grantRacesGivingUp", sched.Machine{}, grantRacesGivingUp)
	explore(t, "hurriedIsServed", sched.Machine{}, hurriedIsServed)
	explore(t, "overdueIsServed", slowClock, overdueIsServed)
	for name, contexts := range map[string][]bool{
		"plain": {false, false}, "context": {true, true}, "contextFirst": {true, false, true}, "plainFirst": {false, true, false},
	} {
		explore(t, "sleepersKeepOrder/"+name, sched.Machine{}, func() { sleepersKeepOrder(contexts) })
	}
	for name, newLock := range map[string]func() sync.Locker{"asymmetric": plain, "symmetric": symmetric(plain)} {
		explore(t, "lastUnlock/"+name, sched.Machine{FenceSteps: true}, func() { lastUnlock(newLock) })
	}
	explore(t, "twoLastUnlocks", sched.Machine{FenceSteps: true}, func() {
		sched.Go(func() { lastUnlock(plain) })
		lastUnlock(plain)
	})
}

type fairMutex struct{ schedsync.Mutex }

func (m *fairMutex) Unlock() { m.UnlockFair() }

// lastUnlock races a waiter with an unlock after which nothing drains the store.
func lastUnlock(newLock func() sync.Locker) {
	m := newLock()
	m.Lock()
	sched.Go(m.Lock)
	m.Unlock()
}

// sleepersKeepOrder lines up sleepers, with a context or without, and wakes the
// first in vain.
func sleepersKeepOrder(contexts []bool) {
	m := new(schedsync.Mutex)
	s := &subject{Locker: m}
	s.lock()
	for i, withContext := range contexts {
		inTurn(func() {
			if withContext {
				must(m.LockContext(context.Background()) == nil, "a wait fails for no reason")
			} else {
				m.Lock()
			}
			s.takeTurn(i + 1)
			s.hold()
		})
	}
	s.unlock()
	s.lock()
	sched.Settle()
	s.unlock()
}

// queuesInOneBucket removes queues from the top and the middle of a bucket's tree.
func queuesInOneBucket() {
	var locks [4]*subject
	for i := range locks {
		locks[i] = &subject{Locker: new(schedsync.Mutex)}
		locks[i].lock()
		inTurn(locks[i].contextWrite(context.Background()))
	}
	for _, i := range []int{1, 0, 3, 2} {
		locks[i].unlock()
		sched.Settle()
	}
}

// grantRacesGivingUp hands the lock to a waiter that is awake, and about to give up.
func grantRacesGivingUp() {
	m := new(schedsync.Mutex)
	s := &subject{Locker: m}
	ctx, cancel := sched.WithCancel()
	m.Lock()
	inTurn(s.contextWrite(ctx))
	m.Unlock()
	if cancel(); m.TryLock() {
		sched.Together(m.UnlockFair)
	}
	s.mustEndIdle()
}

// hurriedIsServed has a sleeper with a short timeout behind a patient one. Nobody
// may pass the first while the second waits.
func hurriedIsServed() {
	var m schedsync.Mutex
	var over sched.Var[bool]
	m.Lock()
	inTurn(m.Lock, func() { m.TryLockFor(time.Microsecond); over.Set(true) })
	m.Unlock()
	if m.TryLock() {
		must(over.Get(), "a newcomer passes a sleeper whose limit is near")
		m.Unlock()
	}
}

// overdueIsServed has a holder that comes straight back, and holds until the
// waiter sleeps again. The waiter may lose once, and is then handed the lock.
func overdueIsServed() {
	var m schedsync.Mutex
	var served sched.Var[bool]
	m.Lock()
	inTurn(func() {
		m.Lock()
		served.Set(true)
		m.Unlock()
	})
	for range 2 {
		m.Unlock()
		m.Lock()
		sched.Settle()
	}
	must(served.Get(), "an overdue waiter is passed over")
	m.Unlock()
}
