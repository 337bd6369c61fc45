package parallel

import (
	"math"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// partsFor returns enough parts for many processors, and few enough to cost little beside cheap
// items. Changing it changes the last bits of users' sums.
func partsFor(n int) int { return min(max(int(math.Sqrt(float64(n))), 64), 1024) }

// A partsRunner is a reduction of any type.
type partsRunner interface {
	run(d division, from, to int, stopped *prim.Word)
}

// A reduction has a result for each unit of a loop. Only the leader combines them, as the race
// detector would otherwise see one body follow another.
type reduction[T any] struct {
	part    func(lo, hi int) T
	results []T
}

func (r *reduction[T]) run(d division, from, to int, stopped *prim.Word) {
	for unit := from; unit < to && (stopped == nil || stopped.Load() == 0); unit++ {
		r.results[unit] = r.part(d.start(unit), d.start(unit+1))
	}
}

// A spare keeps a reduction for the next call. Brief steps would otherwise keep the collector busy.
type spare struct{ last partsRunner }

var spares prim.Pool[spare]

func takeSpare() *spare {
	if rt.Race { // the detector does not see the pool's edges
		return new(spare)
	}
	return spares.Get()
}

func reductionIn[T any](s *spare) *reduction[T] {
	r, ok := s.last.(*reduction[T])
	if !ok {
		r = new(reduction[T])
		s.last = r
	}
	return r
}
