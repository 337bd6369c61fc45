package guarded

import (
	"unsafe"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A run is callers of When that arrived one after another with the very same function.
// A pass asks once for all of them.
type run[T any] struct {
	ready      prim.Cell[func(*T) bool]
	sleepers   wait.List      // by Position, their number of arrival
	members    prim.Cell[int] // those, and the designated ones that may come back
	repanic    prim.Cell[func()]
	prev, next prim.Cell[*run[T]]
}

// runs are all the runs of one value, oldest first.
type runs[T any] struct {
	first, last prim.Cell[*run[T]]
	spare       prim.Cell[*run[T]]
	spares      prim.Cell[int]
}

// maxSpares is how many ended runs are kept, so that steady traffic allocates none.
const maxSpares = 4

// sameFunc reports whether a and b are one closure, and so have one result.
func sameFunc[T any](a, b func(*T) bool) bool {
	return *(*unsafe.Pointer)(unsafe.Pointer(&a)) == *(*unsafe.Pointer)(unsafe.Pointer(&b))
}

// enter adds a member to the last run, or to a new one.
func (rs *runs[T]) enter(ready func(*T) bool) *run[T] {
	r := rs.last.Get()
	if r == nil || !sameFunc(r.ready.Get(), ready) {
		r = rs.newRun()
		r.ready.Set(ready)
		rs.link(rs.last.Get(), r)
		rs.link(r, nil)
	}
	r.members.Set(r.members.Get() + 1)
	return r
}

func (rs *runs[T]) newRun() *run[T] {
	r := rs.spare.Get()
	if r == nil {
		return new(run[T])
	}
	rs.spare.Set(r.next.Get())
	rs.spares.Set(rs.spares.Get() - 1)
	return r
}

// end takes out a run that has no members.
func (rs *runs[T]) end(r *run[T]) {
	rs.link(r.prev.Get(), r.next.Get())
	if n := rs.spares.Get(); n < maxSpares {
		r.ready.Set(nil)
		r.repanic.Set(nil)
		r.prev.Set(nil)
		r.next.Set(rs.spare.Get())
		rs.spare.Set(r)
		rs.spares.Set(n + 1)
	}
}

// link makes neighbours of a and b, where nil is the end.
func (rs *runs[T]) link(a, b *run[T]) {
	if a == nil {
		rs.first.Set(b)
	} else {
		a.next.Set(b)
	}
	if b == nil {
		rs.last.Set(a)
	} else {
		b.prev.Set(a)
	}
}
