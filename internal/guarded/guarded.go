// Package guarded is the algorithm of the root package's Guarded. As in Abseil's and
// nsync's conditional critical sections, a writer evaluates the conditions of those who
// wait, so that only a waiter that can go on is woken.
package guarded

import (
	"context"

	"github.com/schedsync-go/schedsync/internal/mutex"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A Value is schedsync.Guarded, which has the contract of each method.
type Value[T any] struct {
	lock    lock
	waiters line[T]
	value   T
}

// Do implements the method of that name.
func (g *Value[T]) Do(f func(*T)) {
	// This spells out the usual paths of lockContext and unlock, whose calls cost more than they do.
	l := &g.lock
	if l.isShared() {
		l.rw.Lock()
	} else {
		l.mu.Lock()
		if !l.keep() {
			l.rw.Lock()
		}
	}
	defer func() {
		if l.isShared() || g.waiters.attention.Load() != nobody {
			g.unlock()
		} else {
			l.mu.Release((*mutex.Mutex).UnlockSlow, (*mutex.Mutex).UnlockLate)
		}
	}()
	f(&g.value)
}

// DoContext implements the method of that name.
func (g *Value[T]) DoContext(ctx context.Context, f func(*T)) error {
	if err := g.lock.lockContext(ctx); err != nil {
		return err
	}
	defer g.unlock()
	f(&g.value)
	return nil
}

// Read implements the method of that name.
func (g *Value[T]) Read(f func(*T)) {
	g.lock.rLock()
	defer g.lock.rUnlock()
	f(&g.value)
}

// When implements the method of that name.
func (g *Value[T]) When(ctx context.Context, ready func(*T) bool, f func(*T)) error {
	var t ticket[T] // with one, the caller is designated whenever it is awake
	for {
		if err := g.lock.lockContext(ctx); err != nil {
			if t.run != nil {
				g.waiters.passOn(t.run)
			}
			return err
		}
		w := g.attempt(&t, ready, f)
		if w == nil {
			return nil
		}
		if !g.waiters.sleep(ctx, w, t.run) {
			return ctx.Err()
		}
	}
}

// attempt calls f and returns nil, or else lists the caller and returns its place.
// Either way it unlocks.
func (g *Value[T]) attempt(t *ticket[T], ready func(*T) bool, f func(*T)) (place *wait.Waiter) {
	designated := t.run != nil
	defer func() {
		switch {
		case designated && place == nil:
			g.resignAndUnlock(t.run)
		case designated:
			g.resignAndUnlock(nil)
		case place == nil:
			g.unlock()
		default:
			g.lock.unlock()
		}
	}()
	if ready(&g.value) {
		f(&g.value)
		return nil
	}
	return g.waiters.join(t, ready)
}

// unlock ends a hold in which the value may have changed.
func (g *Value[T]) unlock() {
	switch g.waiters.attention.Load() {
	case nobody:
		g.lock.unlock()
	case toLeave:
		g.waiters.restart.Set(true)
		g.lock.unlock()
	default:
		g.waiters.restart.Set(true)
		g.waiters.Lock()
		g.scanAndUnlock()
	}
}

// resignAndUnlock takes on the pass that designated the caller (G1). If done is not nil,
// the caller leaves that run, and may have written.
func (g *Value[T]) resignAndUnlock(done *run[T]) {
	if done != nil {
		g.waiters.again.Set(true)
	}
	g.waiters.Lock()
	g.waiters.resign(done)
	g.scanAndUnlock()
}

// scanAndUnlock unlocks the guard too. It wakes last, when it is done with g, which may
// then be reused.
func (g *Value[T]) scanAndUnlock() {
	var picked *wait.Waiter
	defer func() { // also if a condition ends this goroutine
		g.lock.unlock()
		if picked != nil {
			picked.Wake()
		}
	}()
	g.waiters.scan(&g.value, &picked)
}
