//go:build schedsync_debug || schedsync_probe

package semaphore

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/finding"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// usage shows a semaphore to the deadlock finder while it is used as a lock.
//
// The finder assumes that a waiter depends on whoever acquired. That is false if
// there is room for others, or if the acquirer leaves the release to another
// goroutine, as the dispatcher of a pool with one worker does. The first hold
// looks the same in both uses until it ends. So waits are not shown before then,
// and without a wait there is no cycle and no long wait to report.
//
//	role      the finder sees   next
//	unproven  holds             asLock (the acquirer releases), counting
//	asLock    holds and waits   counting
//	counting  nothing new       -
//
// A release by another goroutine, or a change of size, leads to counting.
//
// The probe is also told of all permits, under the address of role. For those it only looks
// whether any is ever released while callers wait.
type usage struct {
	lock   annotate.Lock
	ofOne  prim.Cell[bool] // the semaphore was made with size 1; if not, all else is unused
	guard  prim.Guard
	role   prim.Cell[role]
	holder prim.Cell[uint64] // the goroutine whose hold the finder knows of, or 0
}

type role uint8

const (
	unproven role = iota
	asLock
	counting
)

func (u *usage) init(size int64) { u.ofOne.Set(size == 1) }

// watches reports whether a call with weight n may concern the finder.
func (u *usage) watches(n int64) bool { return n == 1 && u.ofOne.Get() }

func (u *usage) requesting(n int64) {
	shown := false
	if u.watches(n) {
		u.guard.Lock()
		shown = u.role.Get() == asLock
		u.guard.Unlock()
	}
	if shown {
		u.lock.Request(annotate.Exclusive, finding.Cancellable) // may run the user's handler
	} else {
		rt.ProbeRequestPermits(&u.role)
	}
}

func (u *usage) tried(n int64, acquired bool) {
	rt.ProbeTriedPermits(&u.role, n, acquired)
	if !u.watches(n) {
		return
	}
	u.guard.Lock()
	if u.lock.Tried(annotate.Exclusive, acquired && u.role.Get() != counting) {
		u.holder.Set(rt.GoroutineID())
	}
	u.guard.Unlock()
}

func (u *usage) releasing(n int64) {
	rt.ProbeReleasePermits(&u.role, n)
	if !u.watches(n) {
		return
	}
	u.guard.Lock()
	switch u.holder.Get() {
	case 0:
	case rt.GoroutineID():
		u.endHold(asLock)
	default:
		u.endHold(counting)
	}
	u.guard.Unlock()
}

func (u *usage) resizing(size int64) {
	if u.ofOne.Get() && size != 1 {
		u.guard.Lock()
		u.endHold(counting)
		u.guard.Unlock()
	}
}

// endHold ends the hold that the finder knows of, if any, and moves to next.
func (u *usage) endHold(next role) {
	if u.holder.Get() != 0 {
		u.lock.Releasing(annotate.Exclusive)
		u.holder.Set(0)
	}
	u.role.Set(next)
}
