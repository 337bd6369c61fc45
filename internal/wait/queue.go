package wait

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Queue is the list of waiters for one address. It exists only while it is
// locked or has waiters.
type Queue struct {
	List
	// Position is for the owner of the address, and 0 in a new queue.
	Position prim.Cell[int64]

	blamed prim.Cell[int64] // when Blame last charged anybody, or the queue was made
	key    prim.Cell[*prim.Word]
	bucket prim.Cell[*bucket]
	kids   [2]prim.Cell[*Queue]
}

// A bucket keeps its queues in a digital search tree: a queue sits anywhere on
// the path that the bits of its key's hash spell out. That is as shallow as a
// balanced tree, with no rotations.
type bucket struct {
	guard prim.Guard
	root  prim.Cell[*Queue]
	spare prim.Cell[*Queue]
	_     prim.Pad
}

const bucketBits = 8

var (
	table  prim.Global[[1 << bucketBits]bucket]
	queues prim.Pool[Queue]
)

func bucketOf(key *prim.Word) *bucket { return &table.Get()[prim.Hash(key)>>(64-bucketBits)] }

// Lock returns the locked queue for key. Unrelated keys may share its lock, so
// the caller must not block, run user code or lock another queue before Unlock.
func Lock(key *prim.Word) *Queue {
	b := bucketOf(key)
	b.guard.Lock()
	slot := b.find(key)
	if q := slot.Get(); q != nil {
		return q
	}
	q := b.spare.Get()
	b.spare.Set(nil)
	if q == nil {
		q = queues.Get()
	}
	q.key.Set(key) // also moves the key off the stack, so its hash is stable
	q.bucket.Set(b)
	if prim.ProfilingMutexes() {
		q.blamed.Set(prim.Now())
	}
	slot.Set(q)
	return q
}

// Unlock unlocks q, which the caller must not use again.
func (q *Queue) Unlock() {
	b := q.bucket.Get()
	if q.Len() == 0 {
		b.discard(q)
	}
	b.guard.Unlock()
}

// GuardOf returns the guard of key's queue, for Waiter.Sleep.
func GuardOf(key *prim.Word) sync.Locker { return (*queueGuard)(key) }

type queueGuard prim.Word

func (g *queueGuard) Lock() { Lock((*prim.Word)(g)) }

func (g *queueGuard) Unlock() {
	key := (*prim.Word)(g)
	bucketOf(key).find(key).Get().Unlock()
}

// Sleep joins the back of q, unlocks it, and sleeps until woken.
// It returns false, having left q, if the limit expires first.
func (q *Queue) Sleep(mode Mode) (woken bool) {
	guard, w := GuardOf(q.key.Get()), q.Join()
	q.Unlock()
	return w.Sleep(mode, guard, nil) != GaveUp
}

// WakeAll empties q, unlocks it, and wakes its waiters in order.
func (q *Queue) WakeAll() {
	batch := q.PickAll()
	q.Unlock()
	batch.Wake()
}

// find returns the slot that holds the queue for key, or the empty one that
// would.
func (b *bucket) find(key *prim.Word) *prim.Cell[*Queue] {
	slot := &b.root
	for path := prim.Hash(key) << bucketBits; ; path <<= 1 {
		q := slot.Get()
		if q == nil || q.key.Get() == key {
			return slot
		}
		slot = &q.kids[path>>63]
	}
}

// discard takes q out of the tree. Any leaf below q is on the right path to
// take its place.
func (b *bucket) discard(q *Queue) {
	slot := b.find(q.key.Get())
	leafSlot := slot
	for below := q.kid(); below != nil; below = below.Get().kid() {
		leafSlot = below
	}
	leaf := leafSlot.Get()
	leafSlot.Set(nil)
	if leaf != q {
		for i := range q.kids {
			leaf.kids[i].Set(q.kids[i].Get())
			q.kids[i].Set(nil)
		}
		slot.Set(leaf)
	}

	q.key.Set(nil)
	q.Position.Set(0)
	if b.spare.Get() == nil {
		b.spare.Set(q)
	} else {
		queues.Put(q)
	}
}

// kid returns a slot below q that is not empty, or nil.
func (q *Queue) kid() *prim.Cell[*Queue] {
	for i := range q.kids {
		if q.kids[i].Get() != nil {
			return &q.kids[i]
		}
	}
	return nil
}
