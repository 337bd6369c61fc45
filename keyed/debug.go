//go:build schedsync_debug || schedsync_probe

package keyed

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/finding"
	"github.com/schedsync-go/schedsync/internal/keytext"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// A finder gives each key of a table an identity for the deadlock finder. To show
// a cycle, that must outlast the key's entry in its shard. It is never passed on to
// another key, so forgetting one can hide a cycle but not invent one.
type finder[K comparable] struct {
	guard  prim.Guard // taken after a shard's
	keys   set[K, watched[K]]
	spares spares[K, watched[K]]

	// The keys that are not in use but have a place in the lock order.
	newest, oldest *watched[K]
	remembered     int

	written bool // any key has been asked for exclusively
}

const maxRemembered = 1024

// A watched is one key.
type watched[K comparable] struct {
	slot annotate.Lock
	name name[K]
	hash uint32
	uses int // holds and attempts

	newer, older *watched[K] // while remembered
}

// begin starts an attempt to lock n. Keys are forgotten, and with them that they were written. So
// once any has been, a reader counts as one that may have to wait.
//
//go:norace
func (f *finder[K]) begin(n name[K], hash uint32, m mode) (*watched[K], annotate.Access) {
	f.guard.Lock()
	access := annotate.Shared
	if m != reading {
		access, f.written = annotate.Exclusive, true
	} else if f.written {
		access = annotate.Upgradable
	}
	e := f.keys.find(n, hash)
	if e == nil {
		e = f.keys.add(&f.spares, n, hash, 1)
		e.lock = &watched[K]{name: n, hash: hash}
	} else if e.lock.uses == 0 {
		f.unlink(e.lock)
	}
	w := e.lock
	w.uses++
	f.guard.Unlock()
	return w, access
}

// request notes that the attempt may wait. It may call a handler of reports.
func (w *watched[K]) request(a annotate.Access, r request) {
	var end finding.How
	if r.ctx != nil {
		end = finding.Cancellable
	}
	w.slot.Request(a, end)
}

// tryFirst tries to lock the key without waiting, so that a profile can be told which key is waited for.
//
//go:norace
func (w *watched[K]) tryFirst(t *table[K], s *shard[K], n name[K], r request) (acquired bool) {
	if r.try || !rt.ProbeWantsKeys() {
		return false
	}
	if acquired = s.acquire(t, n, w.hash, request{mode: r.mode, try: true}); !acquired {
		rt.ProbeKey(keytext.Of(n.key))
	}
	return acquired
}

// end ends an attempt. If that has succeeded, release follows.
//
//go:norace
func (f *finder[K]) end(w *watched[K], a annotate.Access, acquired bool) {
	w.slot.Result(a, acquired)
	if !acquired {
		f.guard.Lock()
		f.drop(w)
		f.guard.Unlock()
	}
}

// release ends a hold of n.
//
//go:norace
func (f *finder[K]) release(n name[K], hash uint32) {
	f.guard.Lock()
	w := f.keys.find(n, hash).lock
	w.slot.Release()
	f.drop(w)
	f.guard.Unlock()
}

// drop ends one use of w.
//
//go:norace
func (f *finder[K]) drop(w *watched[K]) {
	w.uses--
	if w.uses > 0 {
		return
	}
	if w.slot.IsOrdered() {
		f.link(w)
		if f.remembered <= maxRemembered {
			return
		}
		w = f.oldest
		f.unlink(w)
	}
	// Its place in the lock order goes when it is collected, as any lock's does.
	f.keys.remove(&f.spares, f.keys.find(w.name, w.hash))
}

//go:norace
func (f *finder[K]) link(w *watched[K]) {
	w.older = f.newest
	if w.older != nil {
		w.older.newer = w
	} else {
		f.oldest = w
	}
	f.newest = w
	f.remembered++
}

//go:norace
func (f *finder[K]) unlink(w *watched[K]) {
	if w.newer != nil {
		w.newer.older = w.older
	} else {
		f.newest = w.older
	}
	if w.older != nil {
		w.older.newer = w.newer
	} else {
		f.oldest = w.newer
	}
	w.newer, w.older = nil, nil
	f.remembered--
}
