package wait

import "github.com/schedsync-go/schedsync/internal/prim"

// A gate makes the mutex profile charge a lock's holder for all its waiters.
//
// The runtime does that only for goroutines asleep on one sync.Mutex, and it
// picks which of them wakes. So while the profile is on, a queue's waiters
// first sleep on a shared turnstile, and then on their own parkers. Waking one
// that is still behind the turnstile opens it. Nearly always that very waiter
// comes through. Any other opens it again, and goes on to its parker.
//
// G1: opened is true whenever owed > 0, so no woken waiter stays behind.
// G2: the turnstile is unlocked only on setting opened, so never twice.
type gate struct {
	turnstile prim.Guard // locked, except from an opening to the next pass
	primed    prim.Cell[bool]
	users     prim.Uint32 // the queue, and those with tickets

	guard  prim.Guard // for the rest, and for the tickets' flags
	opened prim.Cell[bool]
	behind prim.Cell[int] // waiters that have yet to pass
	owed   prim.Cell[int] // those of them that have been woken
}

// A gateTicket is one waiter's business with a gate.
type gateTicket struct {
	gate    prim.Cell[*gate] // written before the waiter is listed, or after its wake-up
	limited prim.Cell[bool]  // the waiter does not use the turnstile
	behind  prim.Cell[bool]
	called  prim.Cell[bool]
}

var gates prim.Pool[gate]

// Profile charges w's next sleep to whoever wakes this queue's waiters. A sleep
// with a limit cannot be profiled, but waking it still settles the others' bill.
func (q *Queue) Profile(w *Waiter, limit *prim.Limit) {
	if !prim.Profiling() {
		return
	}
	g := q.gate.Get()
	if g == nil {
		g = gates.Get()
		if !g.primed.Get() {
			g.primed.Set(true)
			g.turnstile.Lock()
		}
		g.users.Store(1)
		q.gate.Set(g)
	}
	g.users.Add(1)
	w.ticket.gate.Set(g)
	w.ticket.limited.Set(limit != nil)
	if limit == nil {
		g.guard.Lock()
		w.ticket.behind.Set(true)
		g.behind.Set(g.behind.Get() + 1)
		g.guard.Unlock()
	}
}

// pass sleeps at the gate, if t is for one.
func (t *gateTicket) pass() {
	g := t.gate.Get()
	if g == nil || t.limited.Get() {
		return
	}
	g.turnstile.Lock()
	g.guard.Lock()
	t.behind.Set(false)
	g.behind.Set(g.behind.Get() - 1)
	if t.called.Get() {
		t.called.Set(false)
		g.owed.Set(g.owed.Get() - 1)
	}
	again := g.owed.Get() > 0
	g.opened.Set(again)
	g.guard.Unlock()
	if again {
		g.open()
	}
}

// call notes that t's waiter is being woken, and returns the gate that the
// caller must open for it, or nil.
func (t *gateTicket) call() (toOpen *gate) {
	g := t.gate.Get()
	if g == nil {
		return nil
	}
	g.guard.Lock()
	if t.behind.Get() {
		t.called.Set(true)
		g.owed.Set(g.owed.Get() + 1)
	}
	if !g.opened.Get() && (t.behind.Get() || t.limited.Get() && g.behind.Get() > 0) {
		g.opened.Set(true)
		toOpen = g
	}
	g.guard.Unlock()
	return toOpen
}

// surrender ends t's business, once no waker can be using it.
func (t *gateTicket) surrender() {
	t.gate.Get().leave()
	t.gate.Set(nil)
}

func (g *gate) open() {
	if g != nil {
		g.turnstile.Unlock()
	}
}

func (g *gate) leave() {
	if g != nil && g.users.Add(^uint32(0)) == 0 {
		gates.Put(g)
	}
}
