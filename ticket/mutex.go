// Package ticket provides a lock whose waiters draw numbered tickets and enter in
// their order, except that those who are not running are skipped. If the order
// does not matter, the Mutex of package schedsync is smaller and faster.
//
// It is the preemption-safe ticket lock of Kontothanassis, Wisniewski and Scott,
// "Scheduler-Conscious Synchronization" (ACM TOCS, 1997).
package ticket

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/qlock"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Mutex is a ticket lock. The zero value is unlocked. A Mutex must not be copied
// after first use. Any goroutine may unlock it, not only the one that locked it.
// As with [sync.Mutex], each Unlock synchronizes before the next call that locks.
//
// A waiter spins (checks in a loop) briefly, and then sleeps. If it sleeps or does
// not answer at once when its turn comes, it loses its ticket, and the turn goes
// to the next. It loses at most one: the lock waits for its second. A waiter that
// is asleep when it loses the first stays asleep. It gets the lock after at most
// 256 skips, that is, hand-overs to others. If the lock falls free before that,
// the oldest such waiter is woken to draw again.
//
// Once another goroutine can have taken a lock, that goroutine may unlock it,
// zero it and use it anew, even if the earlier Unlock has not returned. That
// call may still read the lock, so do not unmap its memory right away.
type Mutex struct {
	observed annotate.Lock
	// Parking chooses whether a waiter puts its goroutine or its thread to sleep.
	// Set it before first use.
	Parking preempt.Parking

	next prim.Uint64 // the next ticket to draw

	// turn is the ticket being served, and flags. Tickets only grow and do not
	// wrap, so one that has been passed never has its turn again.
	//
	//	flag        meaning
	//	none        the ticket has the lock, which is free until that is drawn
	//	offered     whoever takes the offer has the lock
	//	rescinded   the releaser took the offer back, and still holds the lock
	//	registered  beside any of these: sleepers may have changed; see T1
	turn prim.Uint64
	// offer is taken by a CAS to nil: by the ticket's owner or by the releaser.
	offer prim.Pointer[offer]

	held     qlock.Held
	sleepers register
	passive  qlock.PassiveSet
}

// The flags of Mutex.turn.
//
// T1: a waiter sets registered, under the guard, before it joins the sleepers.
// Only a holder clears it, under the guard too, and outside the guard the turn
// moves on only by a CAS that expects it clear. So a releaser knows whether a
// ticket's owner sleeps before it lets go of the lock, and need not come back.
// A needless flag costs one visit to the guard. A missing one is a hang.
const (
	offered = 1 << iota
	rescinded
	registered
	ticketShift = iota
)

func turnOf(ticket uint64) uint64 { return ticket << ticketShift }
func ticketOf(turn uint64) uint64 { return turn >> ticketShift }

// An offer is an address that stands for one hand-over.
//
// T2: it is its releaser's own until that is done, so a late attempt to take it
// back fails, even on a lock that has since been zeroed and has come to the same
// ticket again (R1 in package qlock).
//
// T3: one that was taken back is not recycled, so a late claim fails too.
type offer struct{ _ byte }

var offers prim.Pool[offer]

// backOff is the pause between polls for each ticket between a waiter and the
// next in line: less than the shortest hand-over.
const backOff = 100 * time.Nanosecond

// Lock locks m, waiting for as long as it takes.
func (m *Mutex) Lock() {
	m.observed.Requesting(annotate.Exclusive)
	if !m.lockFirst() {
		m.sleep(m.drawRegistered(true))
	}
	m.held.Set()
	m.observed.Acquired(annotate.Exclusive)
}

// TryLock locks m if it is free, and reports whether it did.
func (m *Mutex) TryLock() bool {
	t := m.next.Load()
	// A ticket that is drawn in its turn is never on offer, so it needs no claim.
	if ticketOf(m.turn.Load()) != t || !m.next.CompareAndSwap(t, t+1) {
		return false
	}
	m.held.Set()
	return m.observed.Tried(annotate.Exclusive, true)
}

// claim reports whether ticket t gets the lock, given a turn that has reached t.
func (m *Mutex) claim(t, turn uint64) bool {
	turn &^= registered
	if turn != turnOf(t)|offered {
		return turn == turnOf(t)
	}
	o := m.offer.Load()
	// The second look at the turn shows that o is not meant for a later ticket.
	return o != nil && m.turn.Load()&^registered == turn && m.offer.CompareAndSwap(o, nil)
}

// lockFirst waits with a ticket that may be rescinded, and fails if it is.
func (m *Mutex) lockFirst() bool {
	if m.sleepers.first.Load() != 0 { // no use spinning behind a sleeper
		return m.sleep(m.drawRegistered(false))
	}
	t := m.next.Add(1) - 1
	if m.turn.Load() == turnOf(t) {
		return true
	}
	for s := wait.Spin(qlock.SkippableBudget()); ; {
		turn := m.turn.Load()
		distance := int64(t - ticketOf(turn)) // one signed reading
		if distance <= 0 {
			return m.claim(t, turn)
		}
		if !s.After(time.Duration(distance-1) * backOff) {
			break
		}
	}
	return m.sleep(m.register(m.stopTurn(), t, false))
}

// drawRegistered draws a ticket that no releaser can see unregistered.
func (m *Mutex) drawRegistered(unskippable bool) (*qlock.Node, bool) {
	turn := m.stopTurn()
	return m.register(turn, m.next.Add(1)-1, unskippable)
}

// stopTurn takes the guard and returns the turn, which stays with its ticket
// until the guard is dropped (T1).
func (m *Mutex) stopTurn() (turn uint64) {
	m.sleepers.guard.Lock()
	for {
		turn = m.turn.Load()
		if turn&registered != 0 || m.turn.CompareAndSwap(turn, turn|registered) {
			return turn
		}
	}
}

// register follows stopTurn, and drops the guard. It returns a node for waiting
// on ticket t; or, if t's turn has come, nil and whether it was in time.
func (m *Mutex) register(turn, t uint64, unskippable bool) (n *qlock.Node, acquired bool) {
	defer m.sleepers.guard.Unlock()
	if ticketOf(turn) >= t {
		return nil, m.claim(t, turn)
	}
	n = qlock.NewNode()
	n.Ticket.Set(t)
	n.Unskippable.Set(unskippable)
	m.sleepers.add(n)
	return n, false
}

// sleep takes the results of register, and reports whether it got the lock.
func (m *Mutex) sleep(n *qlock.Node, acquired bool) bool {
	if n == nil {
		return acquired
	}
	var spin time.Duration
	if n.Unskippable.Get() && n.Ticket.Get()-ticketOf(m.turn.Load()) <= 1 {
		spin = qlock.Budget()
	}
	n.Wait(spin, m.Parking)
	outcome := n.Outcome()
	if outcome == qlock.AtHead {
		n.Free()
	}
	return outcome != qlock.Again
}

// Unlock unlocks m. It panics if m is not locked.
func (m *Mutex) Unlock() {
	m.held.Clear("ticket.Mutex")
	m.observed.Releasing(annotate.Exclusive)
	if m.passive.GrantDue() {
		return
	}
	for !m.serveNext() {
	}
}

// serveNext tries to pass the lock to the next ticket. If it fails, the caller
// still holds the lock, though the turn may have moved.
func (m *Mutex) serveNext() bool {
	turn := m.turn.Load()
	t := ticketOf(turn) + 1
	switch {
	case turn&registered != 0 || m.sleepers.first.Load() == t:
		return m.serveSleeper(t)
	case m.next.Load() != t:
		return m.serveSpinner(turn, t)
	}
	// Whoever draws t from here on either sees its turn or fails our CAS (T1).
	recalled := m.passive.Recall()
	freed := m.turn.CompareAndSwap(turn, turnOf(t))
	if recalled != nil {
		recalled.Wake()
	}
	return freed
}

// serveSleeper wakes or skips the owner of ticket t, if that has registered.
func (m *Mutex) serveSleeper(t uint64) bool {
	m.sleepers.guard.Lock()
	n := m.sleepers.take(t)
	if n != nil {
		m.turn.Store(turnOf(t))
	} else {
		m.turn.Store(m.turn.Load() &^ registered)
	}
	m.sleepers.guard.Unlock()
	if n == nil {
		return false
	}
	if !n.Unskippable.Get() {
		m.passive.Add(n)
		return false
	}
	qlock.YieldIf(n.Wake())
	return true
}

// serveSpinner offers the lock to ticket t, which follows turn, and rescinds t
// if its owner does not answer.
func (m *Mutex) serveSpinner(turn, t uint64) bool {
	o := offers.Get()
	m.offer.Store(o)
	if !m.turn.CompareAndSwap(turn, turnOf(t)|offered) {
		m.offer.Store(nil)
		offers.Put(o)
		return false
	}
	for s := wait.Spin(qlock.AnswerWithin); m.offer.Load() == o; {
		if !s.Next() && m.offer.CompareAndSwap(o, nil) { // T2
			// Setting registered keeps a flag that a waiter has set meanwhile.
			m.turn.Store(turnOf(t) | rescinded | registered)
			return false // T3
		}
	}
	offers.Put(o)
	return true
}
