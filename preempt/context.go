package preempt

import (
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// State is what a [Context] says of its goroutine.
//
//	state               meaning                        set by
//	Preemptable         running; may stop at any time  the owner
//	Preempted           yielded, asleep or silent      the owner, or inferred
//	UnpreemptableSelf   running; will not stop itself  the owner
//	UnpreemptableOther  claimed; must not go to sleep  another goroutine
//
// Claim and Suspend race on one word, so exactly one of them wins: a claimed
// goroutine never falls asleep, and a sleeping one is never claimed.
type State uint32

// The states of a Context.
const (
	Preemptable State = iota
	Preempted
	UnpreemptableSelf
	UnpreemptableOther
)

// String returns the name of the constant.
func (s State) String() string {
	if s > UnpreemptableOther {
		return "State(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"Preemptable", "Preempted", "UnpreemptableSelf", "UnpreemptableOther"}[s]
}

// A Context is the paper's context block: a waiter, its owner, shows through
// it whether it is running, and a releaser looks before it hands over a lock.
// Use one for each wait. The zero value is Preemptable. A Context must not be
// copied after first use.
//
// Its methods give the race detector no edges: publish data through your own
// atomics.
type Context struct {
	state prim.Uint32
	proc  prim.Uint32 // where the last heartbeat was, plus one; 0 before the first
	beat  prim.Int64  // when
}

// staleAfter is the silence after which an owner counts as preempted. It is
// far longer than a spin step and far shorter than a time slice.
const staleAfter = 20 * time.Microsecond

// lastBeats holds the latest heartbeat on each P. Ps beyond its length share.
var lastBeats prim.Global[[256]struct {
	at prim.Int64
	_  prim.Pad
}]

func currentProc() uint32 {
	p := prim.Pin()
	prim.Unpin()
	return uint32(p % len(lastBeats.Get()))
}

// Beat shows that the owner is running. An owner that has called it must go on
// calling it every few microseconds, or it counts as preempted.
func (c *Context) Beat() {
	p, now := currentProc(), prim.Now()
	c.beat.Store(now)
	if c.proc.Load() != p+1 {
		c.proc.Store(p + 1)
	}
	lastBeats.Get()[p].at.Store(now)
}

// silent reports whether the heartbeat is stale, or another context has beaten
// on the same P since.
func (c *Context) silent() bool {
	p := c.proc.Load()
	if p == 0 {
		return false
	}
	latest := lastBeats.Get()[p-1].at.Load()
	beat := c.beat.Load()
	return latest > beat || time.Duration(prim.Now()-beat) > staleAfter
}

// State returns the state. It is Preempted if the owner said so, which is
// exact, or if a Preemptable owner's heartbeat has stopped, which is a guess.
func (c *Context) State() State {
	s := State(c.state.Load())
	if s == Preemptable && c.silent() {
		return Preempted
	}
	return s
}

// Set replaces the state, dropping any claim. Only the owner may call it.
// It panics if s is not one of the four states.
func (c *Context) Set(s State) {
	if s > UnpreemptableOther {
		panic("preempt: Set of invalid " + s.String())
	}
	c.state.Store(uint32(s))
}

// Claim makes a running owner UnpreemptableOther, and reports whether it is so
// now. It fails if the owner is preempted.
func (c *Context) Claim() bool {
	for {
		s := c.State()
		if s == Preempted {
			return false
		}
		if s == UnpreemptableOther || c.state.CompareAndSwap(uint32(s), uint32(UnpreemptableOther)) {
			return true
		}
	}
}

// Suspend marks the owner Preempted before it yields or sleeps. It fails if
// the owner has been claimed, and must stay awake for what is coming.
func (c *Context) Suspend() bool {
	return c.leave(Preempted)
}

// Resume marks the owner Preemptable, with a fresh heartbeat. It fails if the
// owner has been claimed.
func (c *Context) Resume() bool {
	c.Beat()
	return c.leave(Preemptable)
}

// leave moves to state to, unless claimed.
func (c *Context) leave(to State) bool {
	for {
		s := State(c.state.Load())
		if s == UnpreemptableOther {
			return false
		}
		if s == to || c.state.CompareAndSwap(uint32(s), uint32(to)) {
			return true
		}
	}
}

// Warning is the paper's warning flag, for the calling goroutine: it reports
// whether the scheduler has better use for its processor than a spin. That is
// so if other goroutines are queued on its P, if no other P is running, or if
// threads outnumber CPUs. The purego build cannot see the first two.
func Warning() bool {
	if !prim.Alone() {
		return true
	}
	p := Current()
	return p.Processors() == 1 || p.Oversubscribed()
}

// Yield answers a [Warning]. It lets other goroutines run, and other threads
// too if those outnumber the CPUs.
func Yield() {
	if Current().Oversubscribed() {
		prim.YieldThread()
	}
	prim.Yield()
}
