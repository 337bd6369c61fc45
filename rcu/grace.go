package rcu

import (
	"slices"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// grace is the writers' side of a Domain. Readers never touch it.
//
// Every retirement starts a new epoch, where classic RCU alternates between
// two. So a writer never has to wait for readers that came after it.
//
// Writers wait in the order of their epochs. Only the first, the leader, parks
// on Domain.left; when it is done, the next takes over.
type grace struct {
	retirements prim.Uint64 // begun; written under lock

	lock      writerLock
	retired   []*epoch // those not yet seen empty, oldest first
	spare     *epoch
	led       bool
	followers wait.List
}

// A writerLock is a lock that the race detector can see, for plain fields.
type writerLock struct{ guard prim.Guard }

func (l *writerLock) Lock() {
	l.guard.Lock()
	annotate.Receive(l)
}

func (l *writerLock) Unlock() {
	annotate.Publish(l)
	l.guard.Unlock()
}

// sleep joins list, which l guards, and sleeps with l unlocked. It returns
// false, having left the list, if the limit expires first.
func (l *writerLock) sleep(list *wait.List, limit *prim.Limit) (woken bool) {
	w := list.Join()
	l.Unlock()
	defer l.Lock()
	return w.Sleep(wait.Mode{Limit: limit, Durable: true}, l, nil) != wait.GaveUp
}

// synchronize waits for a grace period, and fails only if the limit expires.
func (d *Domain) synchronize(limit *prim.Limit) bool {
	number := d.beginGrace()
	return d.endGrace(number, limit)
}

// beginGrace returns, with the lock held, the number of an epoch that was
// retired during the call. That may be another caller's doing.
func (d *Domain) beginGrace() uint64 {
	g := &d.grace
	annotate.Publish(&d.begun)
	before := g.retirements.Load()
	g.lock.Lock()
	if now := g.retirements.Load(); now != before {
		return now
	}
	number := g.retirements.Add(1) // first, so that those who share it came before the swap
	next := g.spare
	g.spare = nil
	if next == nil {
		next = new(epoch)
	}
	if old := d.current.Swap(next); old != nil {
		annotate.Receive(old)
		old.readers.Fence(0) // readers have no reason to come back to it
		old.number = number
		g.retired = append(g.retired, old)
	}
	return number
}

// endGrace waits until the epochs up to number are empty, and unlocks.
func (d *Domain) endGrace(number uint64, limit *prim.Limit) bool {
	g := &d.grace
	defer g.lock.Unlock()
	done := d.passed(number) || d.awaitReaders(number, limit)
	if done {
		annotate.Receive(&d.ended)
	}
	return done
}

func (d *Domain) awaitReaders(number uint64, limit *prim.Limit) bool {
	if annotate.Watched {
		d.observed.BeginGrace()
		defer d.observed.EndGrace()
	}
	g := &d.grace
	if g.led && !g.lock.sleep(&g.followers, limit) {
		return false
	}
	g.led = true
	defer g.passLead()
	for woken := true; !d.passed(number); {
		if !woken {
			return false
		}
		g.lock.Unlock()
		woken = d.awaitLeaver(limit)
		g.lock.Lock()
	}
	return true
}

// awaitLeaver waits for a reader to leave a retired epoch. Most sections are
// short, so it spins first.
func (d *Domain) awaitLeaver(limit *prim.Limit) bool {
	return d.left.Park(wait.Mode{Spin: wait.Budget(), Limit: limit, Durable: true})
}

func (g *grace) passLead() {
	if next := g.followers.PickFront(); next != nil {
		next.Wake()
	} else {
		g.led = false
	}
}

// passed drops the empty epochs, and reports whether none up to number is left.
//
// D2: whoever drops the oldest epoch unparks the leader. Its last reader may
// not: by the time that one looks, the epoch can be current again.
func (d *Domain) passed(number uint64) bool {
	g := &d.grace
	if len(g.retired) == 0 {
		return true
	}
	oldest, unbalanced := g.retired[0], false
	g.retired = slices.DeleteFunc(g.retired, func(e *epoch) bool {
		inside, _ := e.readers.Scan()
		if inside == 0 {
			g.spare = e
		}
		unbalanced = unbalanced || inside < 0
		return inside <= 0
	})
	if g.led && (len(g.retired) == 0 || g.retired[0] != oldest) {
		d.left.Unpark()
	}
	if unbalanced {
		panic("rcu: a Guard was unlocked twice")
	}
	return len(g.retired) == 0 || g.retired[0].number > number
}
