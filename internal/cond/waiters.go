package cond

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// Waiters are the waiters of one Cond.
//
// Those that cannot give up sleep in List, as they would with sync. The others
// need a place that they can leave, and sleep in queue. To keep both in one order,
// places in List are numbered, and a waker claims a place before it notifies.
//
//	state bits  meaning
//	entering    a waiter is taking its place in List, and is not counted yet
//	useQueue    queue may have waiters (written under guard)
//	unsure      a claimed place may not have been notified
//	the rest    the last place that has been claimed
//
// C1: List is older than queue, as nobody starts to enter it while useQueue is
// set. So wakers serve List first.
//
// C2: one waiter enters at a time, by holding an exclusive L or else by setting
// entering. So the numbers follow the order of List.
//
// C3: a place is counted once it is taken, and each claim is followed by a
// notification. That may wake a later place, whose Wait then overlaps the call. Such a
// waiter claims its place itself. If another Signal claims it first, it counts as
// woken by that one.
//
// C4: a claimed place may still be asleep. The runtime drops a notification if, in the
// course of it, a new waiter arrives and another call wakes all that were there before.
// So while unsure is set, every Broadcast notifies List, as does every Signal that wakes
// nobody else. Such a place is then woken when it would be on a sync.Cond, except that a
// Signal which finds queue in use serves that first.
//
// C5: each claim by a waker sets unsure. List notifies its places in order, so whoever
// knows that the last claimed one has been notified may clear it. That spares a call
// which would do nothing, and which most callers make while they hold L.
//
// A waiter is counted or queued before it unlocks L, so whoever then changes the
// condition under L sees it.
type Waiters struct {
	guard  prim.Guard
	queue  wait.List
	locker prim.Cell[sync.Locker] // what the entering waiter holds, unless that is mutex

	// On 64-bit targets, all that the usual wait writes is on the second cache line.
	List    prim.NotifyList
	state   prim.Word64
	entered prim.Word64 // the last place that has been taken
	mutex   prim.Cell[*mutex.Mutex]
}

const (
	entering = 1 << iota
	useQueue
	unsure
	claimShift = iota
)

func newWaiters() *Waiters {
	ws := new(Waiters)
	ws.List.Init((*hooks)(ws))
	return ws
}

// Enter returns the place in List of the caller, who holds l. It must then call
// List.Sleep, which unlocks l, and Leave. If the place is 0, it must call
// SleepQueued instead. The steps are apart so that the caller's own frame sleeps:
// each return after a goroutine switch is mispredicted.
//
// Exclusive says that l is known to admit one holder, and not to panic.
func (ws *Waiters) Enter(l sync.Locker, exclusive bool) (place uint64) {
	for {
		s := ws.state.Load()
		if s&(entering|useQueue) != 0 {
			return 0
		}
		if exclusive || ws.state.CompareAndSwap(s, s|entering) {
			ws.locker.Set(l)
			return ws.entered.Load() + 1
		}
	}
}

// EnterHolding is Enter for the usual lock. It inlines.
func (ws *Waiters) EnterHolding(m *mutex.Mutex) (place uint64) {
	if ws.state.Load()&(entering|useQueue) != 0 {
		return 0
	}
	ws.mutex.Set(m)
	return ws.entered.Load() + 1
}

// Leave claims a place that has been woken, if nobody has (C3). If it is the last
// claimed one, that clears unsure (C5).
func (ws *Waiters) Leave(place uint64) {
	for s := ws.state.Load(); s>>claimShift == place && s&unsure != 0 || s>>claimShift < place; s = ws.state.Load() {
		ws.state.CompareAndSwap(s, place<<claimShift|s&(entering|useQueue))
	}
}

// hooks is told by List when a waiter has taken its place.
type hooks Waiters

func (*hooks) Lock() {}

// Unlock forgets the lock, which may lead back here and keep finalizers from running.
func (h *hooks) Unlock() {
	m := h.mutex.Get()
	if m == nil {
		(*Waiters)(h).unlockOther()
		return
	}
	h.mutex.Set(nil)
	(*Waiters)(h).count()
	m.Release((*mutex.Mutex).UnlockSlow, (*mutex.Mutex).UnlockLate)
}

func (ws *Waiters) unlockOther() {
	l := ws.locker.Get()
	ws.locker.Set(nil)
	ws.count()
	if ws.state.Load()&entering == 0 {
		l.Unlock()
		return
	}
	ws.state.Add(^uint64(entering - 1))
	ws.unlock(l)
}

// count needs no locked instruction: C2 leaves one writer, who then unlocks.
func (ws *Waiters) count() {
	if prim.PlainStores {
		prim.IncPlain(&ws.entered)
	} else {
		ws.entered.Add(1)
	}
}

// SleepQueued unlocks l and sleeps. It fails if the limit expires first.
func (ws *Waiters) SleepQueued(l sync.Locker, limit *prim.Limit) (woken bool) {
	ws.guard.Lock()
	w := ws.queue.Join()
	if ws.state.Load()&useQueue == 0 {
		ws.state.Add(useQueue)
	}
	ws.guard.Unlock()

	ws.unlock(l)
	return w.Sleep(wait.Mode{Limit: limit, Durable: true}, &ws.guard, nil) != wait.GaveUp
}

// unlock unlocks l for a waiter that has its place. If that panics, the place
// would swallow a Signal, so all are woken.
func (ws *Waiters) unlock(l sync.Locker) {
	unlocked := false
	defer func() {
		if !unlocked {
			ws.wakeEither(true)
		}
	}()
	l.Unlock()
	unlocked = true
}

// wakeEither wakes the oldest waiter, or all, seeing both places at once.
func (ws *Waiters) wakeEither(all bool) {
	ws.guard.Lock()
	var n uint64
	for ok := false; !ok; {
		n, ok = ws.claim(ws.state.Load(), all)
	}
	var batch wait.Batch
	fromQueue := n == 0 && ws.queue.Len() > 0
	if all {
		batch = ws.queue.PickAll()
	} else if fromQueue {
		batch.Add(ws.queue.PickFront())
	}
	if ws.queue.Len() == 0 && ws.state.Load()&useQueue != 0 {
		ws.state.Add(^uint64(useQueue - 1))
	}
	ws.guard.Unlock()
	if all || !fromQueue {
		ws.notify(all) // C4
	}
	batch.Wake()
}

// claim claims the first place in List, or all, and fails if the state is not s.
func (ws *Waiters) claim(s uint64, all bool) (n uint64, ok bool) {
	n = ws.entered.Load() - s>>claimShift
	if !all {
		n = min(n, 1)
	}
	if n == 0 {
		return 0, true
	}
	return n, ws.state.CompareAndSwap(s, s+n<<claimShift|unsure)
}

// notifyAfter notifies List for a waker that has claimed n places in state s. A Broadcast
// reaches them all. A Signal reaches its own if all before it had been notified (C5).
func (ws *Waiters) notifyAfter(s, n uint64, all bool) {
	if all {
		ws.List.WakeAll()
	} else {
		ws.List.WakeOne()
	}
	if all || s&unsure == 0 {
		s += n << claimShift
		ws.state.CompareAndSwap(s|unsure, s&^unsure)
	}
}

func (ws *Waiters) notify(all bool) {
	if all {
		ws.List.WakeAll()
	} else {
		ws.List.WakeOne()
	}
}
