package keyed

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
)

// A shard has an entry for each of its keys that is held or waited for. Until
// somebody has to wait for a key, that entry is all there is to its lock.
//
//	users  lock  meaning
//	sole   nil   one goroutine holds the key alone
//	n > 0  nil   n readers hold it
//	n > 0  set   n hold it or are trying to; the lock says which
//
// K2: the first that has to wait sets lock, having locked it for the holders. From
// then on all users go through lock, until the last has left and the entry is gone.
//
// K3: the guard is never held while waiting for a key, waking a waiter, running the
// caller's code or panicking. So it delays other keys only briefly.
type shard[K comparable] struct {
	guard guard
	keys  set[K, contended]
	_     [64]byte // with a key of up to 16 bytes, it fills an aligned pair of cache lines
}

const sole = -1

//go:norace
func (s *shard[K]) acquire(t *table[K], n name[K], hash uint32, r request) bool {
	users := int32(sole)
	if r.mode == reading {
		users = 1
	}
	s.guard.Lock()
	if s.keys.isEmpty() { // the usual case, without a call
		s.keys.first.fill(n, hash, users)
		s.guard.Unlock()
		return true
	}
	switch e := s.keys.find(n, hash); {
	case e == nil:
		s.keys.add(&t.spares, n, hash, users)
	case e.lock == nil && r.mode == reading && e.users != sole && e.users < maxUsers:
		e.users++
	default:
		return s.contend(t, e, r)
	}
	s.guard.Unlock()
	return true
}

// maxUsers bounds the holders and waiters of one key, as package sync does readers.
const maxUsers = 1 << 30

// contend takes over, guard and all, from an acquire that found e in its way.
//
//go:norace
func (s *shard[K]) contend(t *table[K], e *entry[K, contended], r request) bool {
	switch {
	case e.users == maxUsers:
		s.guard.Unlock()
		panic("keyed: too many readers of one key")
	case e.lock != nil:
	case r.try:
		s.guard.Unlock()
		return false
	default:
		e.lock = newContended(r.mode, e.users) // K2
		e.users = max(e.users, 1)
	}
	e.users++
	c, n, hash := e.lock, e.name, e.hash
	s.guard.Unlock()
	if c.acquire(r) {
		return true
	}
	s.guard.Lock()
	s.leave(t, s.keys.find(n, hash)) // the entry may have moved
	s.guard.Unlock()
	return false
}

// release fails, and changes nothing, unless the key is held in mode m.
//
//go:norace
func (s *shard[K]) release(t *table[K], n name[K], hash uint32, m mode) bool {
	s.guard.Lock()
	if e := &s.keys.first; !annotate.Watched && m != reading && e.users == sole && e.hash == hash && e.name.is(n) {
		*e = entry[K, contended]{} // the usual case, without a call
		s.guard.Unlock()
		return true
	}
	e := s.keys.find(n, hash)
	if e == nil || !disown(e, m) {
		s.guard.Unlock()
		return false
	}
	if annotate.Watched {
		t.finder.release(n, hash)
	}
	c, last := e.lock, e.users <= 1
	s.leave(t, e)
	s.guard.Unlock()
	if c != nil {
		c.release(m, last)
	}
	return true
}

// disown reports whether e is held in mode m. If so, the caller must end that hold.
//
//go:norace
func disown[K comparable](e *entry[K, contended], m mode) bool {
	if e.lock != nil {
		return e.lock.disown(m)
	}
	return (e.users == sole) == (m != reading)
}

// leave takes one user off e.
//
//go:norace
func (s *shard[K]) leave(t *table[K], e *entry[K, contended]) {
	if e.users > 1 {
		e.users--
	} else {
		s.keys.remove(&t.spares, e)
	}
}
