package barrier

import (
	"context"
	"fmt"

	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Tree is a barrier for many processors, on which no counter is shared by all
// parties. They form one group for each processor, and the groups a tree. All
// but the last of a group sleep; the last spins, and later wakes them. When the
// number of processors changes, they regroup between two rounds.
//
// Each party has an id, from 0 to n-1. Their number is fixed. Create a Tree with
// [NewTree]; the methods of a zero Tree panic.
type Tree struct{ core prim.Pointer[tree] }

// tree is the core of a Tree.
type tree struct {
	current prim.Pointer[series]
	parties int
	base
}

// fanIn is the number of groups below each group.
const fanIn = 4

// The group above may not be running, so one poll in so many goes to the source.
const sourceEvery = 128

// A seat serves the party with its index, and the group with that index too.
// Groups are numbered densely, and none is empty. A Tree's tickets are round
// numbers.
type seat struct {
	round prim.Uint64 // the last that the party arrived for

	// Whoever fills a count zeroes it before going on, and so before the release.
	members prim.Uint32 // that have arrived
	reports prim.Uint32 // from the group itself, and those below it
	waiters waitSet

	_ prim.Pad
	// passed is a round that is known to be released. It may lag, which costs
	// time. The groups below poll it, as one word would serve all in turn.
	passed prim.Uint64
	_      prim.Pad
}

// NewTree returns a Tree for n parties. It panics if n is less than 1.
func NewTree(n int, options ...Option) *Tree {
	core := &tree{parties: n}
	core.init(configure(n, options))
	core.current.Store(core.newSeries())
	t := new(Tree)
	t.core.Store(core)
	return t
}

func (t *tree) newSeries() *series {
	s := new(series)
	s.seats.Set(make([]seat, t.parties))
	s.partition.Store(preempt.Current())
	return s
}

// Wait waits, as party id, until all parties have arrived, and returns nil. If
// the barrier is broken or breaks first, it returns an error that matches
// [ErrBroken]. It panics if id is out of range, or has arrived in this round.
func (t *Tree) Wait(id int) error {
	return t.coreFor(id).wait(nil, id) //nolint:staticcheck // nil is no context
}

// WaitContext is like Wait, but if ctx is done before the round ends, it breaks
// the barrier and returns ctx's error.
func (t *Tree) WaitContext(ctx context.Context, id int) error {
	core := t.coreFor(id)
	if err := core.current.Load().cancelled(ctx); err != nil {
		return err
	}
	return core.wait(ctx, id)
}

// Break makes current and later waits fail with [ErrBroken], until Reset. A party
// that cannot go on should call it, so that the others do not wait for ever.
func (t *Tree) Break() { t.BreakWithError(nil) }

// BreakWithError is like Break, but the error of a wait also matches err under [errors.Is]. If the
// barrier is broken already, it keeps its first cause. With a nil err it is Break.
func (t *Tree) BreakWithError(err error) { coreOf(&t.core).current.Load().abort(err) }

// Reset makes the barrier as new. Those who are waiting get [ErrBroken].
func (t *Tree) Reset() {
	core := coreOf(&t.core)
	// The new series comes first, so that a party can wait again as soon as it has
	// its error.
	core.current.Swap(core.newSeries()).abort(errReset)
}

// coreFor returns t's core, having checked id.
func (t *Tree) coreFor(id int) *tree {
	core := coreOf(&t.core)
	if id < 0 || id >= core.parties {
		panic(fmt.Sprintf("barrier: id %d is out of range for %d parties", id, core.parties))
	}
	return core
}

func (t *tree) wait(ctx context.Context, id int) error {
	s := t.current.Load()
	seats := s.seats.Get()
	round, ok := s.enter(&seats[id], id)
	if !ok {
		return s.result(round)
	}
	annotate.Publish(&s.arrivals)

	// The partition cannot change before this party has arrived.
	p := s.partition.Load()
	groups, g := min(p.Processors(), t.parties), p.ProcessorOf(id)
	waiters := &seats[g].waiters
	if fill(&seats[g].members, p.PartiesOn(g, t.parties)) {
		defer waiters.wake()
		waiters = &s.waiters
		if report(seats[:groups], g) {
			t.regroup(s, p)
			s.release((round-1)<<releasedShift, 1, t.action)
		} else {
			// The groups take turns, as any one of them may always come last.
			at := standing{parties: groups, first: round%uint64(groups) == uint64(g)}
			defer t.spinner.end(t.spinner.begin(at))
			t.spin(s, at, g, round)
		}
		if seats[g].passed.Load() >= round || s.relay(&seats[g], round) {
			annotate.Receive(&s.releases)
			return nil
		}
	}
	for ready := func() bool { return over(s.state.Load(), round) }; !ready(); {
		t.spinner.leaving()
		if !waiters.sleep(ctx, t.parking, ready) {
			return s.giveUp(ctx, round)
		}
	}
	return s.result(round)
}

// enter begins the next round of the party that owns a seat, and fails if the
// series is broken. It may overlook one break, as if it had come just before.
func (s *series) enter(own *seat, id int) (round uint64, ok bool) {
	last := own.round.Load()
	lastIsOver := last != 0 && own.passed.Load() >= last
	if !lastIsOver { // ask the source, which all parties would miss on at once
		state := s.state.Load()
		if state&broken != 0 {
			return released(state) + 1, false
		}
		lastIsOver = released(state) >= last
	}
	if !lastIsOver || !own.round.CompareAndSwap(last, last+1) {
		panic(fmt.Sprintf("barrier: id %d used twice in one round", id))
	}
	return last + 1, true
}

// spin waits for news of the release from the group above g, and passes it on.
func (t *tree) spin(s *series, at standing, g int, round uint64) {
	seats, polls := s.seats.Get(), 0
	t.spinner.spin(at, func() int {
		if g > 0 && seats[(g-1)/fanIn].passed.Load() >= round {
			seats[g].passed.Store(round)
			return -1
		}
		polls++
		if (g == 0 || polls%sourceEvery == 0) && over(s.state.Load(), round) {
			return -1
		}
		return at.parties - 1
	})
}

// relay reports whether round is released, and if so notes that for a group.
func (s *series) relay(group *seat, round uint64) bool {
	if released(s.state.Load()) < round {
		return false
	}
	group.passed.Store(round)
	return true
}

// fill counts one of size, and reports whether that was the last.
func fill(count *prim.Uint32, size int) bool {
	if size == 1 {
		return true
	}
	if int(count.Add(1)) < size {
		return false
	}
	count.Store(0)
	return true
}

// report carries the arrival of group g up the tree for as long as it is the
// last, and reports whether it completed the root. So no group waits for those
// below it, whose last party may not be running.
func report(groups []seat, g int) bool {
	for {
		below := min(max(len(groups)-(g*fanIn+1), 0), fanIn)
		if !fill(&groups[g].reports, 1+below) {
			return false
		}
		if g == 0 {
			return true
		}
		g = (g - 1) / fanIn
	}
}

// regroup adopts a new partition. All parties have arrived, and all counts are
// zero, so there is nothing else to change.
func (t *tree) regroup(s *series, old *preempt.Partition) {
	if p := preempt.Current(); p.Generation() != old.Generation() {
		s.partition.Store(p)
	}
}
