package wait

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mode says how to sleep. The zero Mode sleeps as sync.Mutex does.
type Mode struct {
	// Spin is how long to poll first.
	Spin time.Duration
	// Limit, if not nil, ends the sleep early.
	Limit *prim.Limit
	// Durable lets the clock of a synctest bubble advance, which Limit does too. It also
	// keeps the sleep out of the mutex profile, as one on a sync.Cond is.
	Durable bool
	// Reader makes a goroutine dump show the sleep of a Waiter with a Limit as a reader's.
	Reader bool
	// Parking chooses between the goroutine and its thread.
	Parking preempt.Parking
}

// A Parker is a place for one goroutine to sleep, with one sticky permit.
// The zero value has no permit.
//
//	state   meaning                        next
//	idle    no permit, nobody asleep       permit (Unpark), a kind (Park)
//	a kind  the owner sleeps so, or will   permit (Unpark), idle (gave up, Ring)
//	permit  Park returns at once           idle (Park)
//
// Only the Unpark or Ring that replaces a SleepKind releases the semaphore, and the owner
// consumes that release before it leaves.
// So none is lost or left over.
type Parker struct {
	state prim.Uint32
	sema  prim.Sema
}

const (
	idle   = 0
	permit = ^uint32(0)
)

// MaxThreads bounds the threads asleep in futexes, far below the 10,000 at
// which the runtime ends the program.
const MaxThreads = 256

var threads prim.Global[prim.Uint32]

// Unpark leaves a permit, and wakes the owner if it sleeps. It reports whether
// that left the owner waiting for the caller's P.
func (p *Parker) Unpark() (readied bool) {
	old := p.state.Swap(permit)
	if old == idle || old == permit {
		return false
	}
	p.sema.Release(prim.SleepKind(old))
	return prim.SleepKind(old) != prim.OnFutex
}

// Take consumes the permit if there is one.
func (p *Parker) Take() bool {
	return p.state.Load() == permit && p.state.CompareAndSwap(permit, idle)
}

// Poll spins for up to budget to consume the permit.
func (p *Parker) Poll(budget time.Duration) bool {
	for s := Spin(budget); s.Next(); {
		if p.Take() {
			return true
		}
	}
	return false
}

// Park sleeps until it consumes a permit. It returns false, having consumed
// none, if the limit expires first. One goroutine may park at a time.
func (p *Parker) Park(mode Mode) bool {
	if mode.Spin > 0 && (p.Take() || p.Poll(mode.Spin)) {
		return true
	}
	for !p.Take() {
		kind := chooseKind(mode)
		p.sleep(kind, mode.Limit)
		if kind == prim.OnFutex {
			threads.Get().Add(^uint32(0))
		}
		if p.state.Load() != permit && mode.Limit.Expired() {
			return false
		}
	}
	return true
}

// sleep returns with the state idle or permit.
func (p *Parker) sleep(kind prim.SleepKind, limit *prim.Limit) {
	p.sema.Prepare(kind)
	if !p.state.CompareAndSwap(idle, uint32(kind)) {
		return
	}
	if p.sema.Acquire(kind, limit) {
		return
	}
	if p.state.CompareAndSwap(uint32(kind), idle) {
		return
	}
	for !p.sema.Acquire(kind, nil) { // an Unpark won, and its release is on the way
	}
}

// chooseKind counts the caller among the sleeping threads if it returns OnFutex.
func chooseKind(mode Mode) prim.SleepKind {
	if mode.Parking == preempt.Thread && prim.CanUseFutex() {
		if threads.Get().Add(1) <= MaxThreads {
			return prim.OnFutex
		}
		threads.Get().Add(^uint32(0))
	}
	switch {
	case mode.Limit != nil:
		return prim.OnChannel
	case mode.Durable, prim.DurableLocks && prim.InBubble():
		return prim.OnCond
	default:
		return prim.OnMutex
	}
}
