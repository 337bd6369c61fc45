package keyed

import (
	"context"
	"hash/maphash"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// A mode is a way to hold a key.
type mode uint8

const (
	exclusive mode = iota // of a Mutex
	writing
	reading
)

// A request says how to hold a key, and how long to wait for it.
type request struct {
	mode mode
	try  bool            // not at all
	ctx  context.Context // until this is done, if it is not nil
}

const notReflexive = "keyed: the key does not equal itself: it contains a NaN"

var notHeld = [...]string{
	exclusive: "keyed: Unlock of unlocked key",
	writing:   "keyed: Unlock of a key that is unlocked, or locked only for reading",
	reading:   "keyed: RUnlock of a key that is unlocked, or locked for writing",
}

// locks is the state of a Mutex or RWMutex. It finds a key's shard, which has the
// protocol, and tells the race detector and the deadlock finder what happened.
//
// What orders access to the state is hidden from the race detector, so every
// function that touches a plain field of it is marked go:norace.
type locks[K comparable] struct {
	table prim.Ref[table[K]]
}

// A table and its shards are made on first use, and then stay.
type table[K comparable] struct {
	seed   maphash.Seed
	finder finder[K]
	spares spares[K, contended]
	shards [1 << shardBits]prim.Ref[shard[K]]
}

// Shards keep processors apart, and bound how many keys one call may have to move.
const shardBits = 6

// locate returns the place of k.
//
// K1: no guard is taken for a key unless it has equalled itself here. It then has
// no part that cannot be compared, so comparing it under a guard cannot panic.
//
//go:norace
func (l *locks[K]) locate(k K) (t *table[K], s *shard[K], hash uint64) {
	checkKey(k)
	t = l.table.Load()
	if t == nil {
		t = install(&l.table, &table[K]{seed: maphash.MakeSeed()})
	}
	hash = hashOf(t.seed, k)
	ref := &t.shards[hash>>(64-shardBits)]
	if prim.Exploring {
		ref = &t.shards[0] // a replay has another seed
	}
	s = ref.Load()
	if s == nil {
		s = install(ref, new(shard[K]))
	}
	return t, s, hash
}

func checkKey[K comparable](k K) {
	if k != k { //nolint:gocritic,staticcheck // true of NaN
		panic(notReflexive)
	}
}

// install sets ref to v unless it is set already, and returns its value.
func install[T any](ref *prim.Ref[T], v *T) *T {
	if ref.CompareAndSwap(nil, v) {
		return v
	}
	return ref.Load()
}

func (l *locks[K]) acquire(k K, r request) bool {
	t, s, hash := l.locate(k)
	if annotate.Enabled {
		return t.acquireObserved(s, nameOf(k), hash, r)
	}
	return s.acquire(t, nameOf(k), uint32(hash), r)
}

func (l *locks[K]) acquireContext(ctx context.Context, k K, m mode) error {
	if ctx.Err() != nil {
		checkKey(k)
	} else if l.acquire(k, request{mode: m, ctx: ctx}) {
		return nil
	}
	return ctx.Err()
}

func (t *table[K]) acquireObserved(s *shard[K], n name[K], hash uint64, r request) (acquired bool) {
	w, access := t.finder.begin(n, uint32(hash), r.mode)
	defer func() { t.finder.end(w, access, acquired) }() // a handler of reports may panic
	if !r.try {
		w.request(access, r)
	}
	acquired = w.tryFirst(t, s, n, r) || s.acquire(t, n, uint32(hash), r)
	if acquired {
		raceAcquire(hash, r.mode)
	}
	return acquired
}

func (l *locks[K]) release(k K, m mode) {
	t, s, hash := l.locate(k)
	if rt.Race {
		raceRelease(hash, m)
	}
	if !s.release(t, nameOf(k), uint32(hash), m) {
		panic(notHeld[m])
	}
}
