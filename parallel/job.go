package parallel

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/unwind"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// A job is a place for one loop at a time to be shared. The loop's caller is its leader.
//
// J1: a span only shrinks during a loop, and each unit leaves it by one CAS. So each is claimed
// once, and a span that the leader has found empty stays so.
//
// J2: the leader returns only when workers have reported all units that it did not claim itself.
// A worker reports last, so the loop lasts from its first claim until its report.
//
// J3: a worker may have set out for an earlier loop. So until it has claimed, it only reads the plan,
// as a hint, and tries spans. The leader fills those last, so any claim is one on the present loop.
type job struct {
	spans prim.Cell[[]span] // never changes
	_     prim.Pad

	plan    prim.Uint64 // packed; 0 between loops
	stopped prim.Word   // a body has failed
	loop    prim.Cell[loop]
	edges   prim.Cell[*edges] // under the race detector
	_       prim.Pad

	// reported counts the units that workers have ended. To sleep, the leader changes it to
	// allReported less those that it lacks, and whoever brings it to allReported wakes the leader.
	reported prim.Uint64
	fastest  prim.Cell[unitTime] // of any worker; a hint
	leader   wait.Parker
	err      prim.Pointer[error] // the first
	unwound  unwind.Record
	_        prim.Pad

	taken  prim.Word
	before prim.Cell[uint64] // reported, when the last loop ended
	_      prim.Pad
}

const allReported = 1 << 63

// edges has addresses for the race detector. Each loop has new ones, which carry no earlier clocks.
type edges struct {
	start, end byte
	_          *byte // with a pointer, it shares no block
}

// A span holds the units from its lower half up to its upper half. Each participant starts on one,
// so that it tends to get the same items in each step of a computation.
type span struct {
	units prim.Word
	_     [128 - 4]byte
}

func pack(from, to int) uint32 { return uint32(to)<<16 | uint32(from) }

// claim takes a piece, which is empty if s is. Those who started elsewhere take from the back.
func (s *span) claim(p plan, atHome bool) (from, to int) {
	for {
		old := s.units.Load()
		from, to = int(uint16(old)), int(old>>16)
		if from == to {
			return 0, 0
		}
		size := p.piece(to - from)
		if atHome && s.units.CompareAndSwap(old, pack(from+size, to)) {
			return from, from + size
		}
		if !atHome && s.units.CompareAndSwap(old, pack(from, to-size)) {
			return to - size, to
		}
	}
}

// work runs pieces until none is left or the loop has failed. It adds what it claims to *claimed,
// even if it ends in Goexit.
func (j *job) work(p plan, home int, claimed *int) {
	j.unwound.Run(func() {
		var l loop
		for i := range p.width {
			s := &j.spans.Get()[(home+i)%p.width]
			for from, to := s.claim(p, i == 0); from < to; from, to = s.claim(p, i == 0) {
				if *claimed == 0 { // J3
					present := unpack(j.plan.Load())
					l, p.least, p.most, p.paced = j.begin(), present.least, present.most, present.paced
				}
				*claimed += to - from
				if !j.run(&l, from, to, &p) {
					return
				}
			}
		}
	}, j.stop)
}

// run reports whether the loop goes on. A piece that was claimed by an earlier loop's plan may
// need several calls of the body.
func (j *job) run(l *loop, from, to int, p *plan) bool {
	for from < to && j.stopped.Load() == 0 {
		size, began := min(p.most, to-from), int64(0)
		if p.paced {
			began = prim.Now()
		}
		if err := l.run(from, from+size, &j.stopped); err != nil {
			j.err.CompareAndSwap(nil, new(err))
			j.stop()
		}
		if p.paced {
			*p = p.after(prim.Now()-began, size)
		}
		from += size
	}
	return j.stopped.Load() == 0
}

func (j *job) begin() loop {
	if rt.Race {
		annotate.Receive(&j.edges.Get().start)
	}
	return j.loop.Get()
}

func (j *job) stop() { j.stopped.Store(1) }

// help is a worker's visit, which began at about that time. It returns when it ended, or 0 if
// it found nothing to do.
func (j *job) help(p plan, home int, began int64) (ended int64) {
	claimed := 0
	defer func() {
		if claimed > 0 {
			ended = prim.Now()
			j.report(claimed, timeEach(ended-began, claimed))
		}
	}()
	j.work(p, home, &claimed)
	return 0
}

func (j *job) report(units int, each unitTime) {
	if rt.Race {
		annotate.Publish(&j.edges.Get().end)
	}
	j.fastest.Set(faster(j.fastest.Get(), each))
	if j.reported.Add(uint64(units)) == allReported {
		j.leader.Unpark()
	}
}

// lead shares the units of l from that one on, and frees j. It returns the time for a unit of
// the fastest participant, or 0 after an error.
func (j *job) lead(l *loop, from int, p plan, processors int) (fastest unitTime, err error) {
	units, claimed := l.units-from, 0
	j.open(l, from, p)
	callWorkers(processors)
	started := prim.Now()
	defer func() { // also for Goexit
		own := timeEach(prim.Now()-started, claimed)
		if j.stopped.Load() != 0 {
			claimed += j.dropUnclaimed(p)
		}
		if claimed < units {
			j.await(uint64(units - claimed))
			own = faster(own, j.fastest.Get())
		}
		if j.stopped.Load() != 0 {
			err = j.closeFailed()
			return
		}
		j.close()
		fastest = own
	}()
	j.work(p, 0, &claimed)
	return 0, nil
}

func (j *job) open(l *loop, from int, p plan) {
	j.loop.Set(*l)
	if rt.Race {
		j.edges.Set(new(edges))
		annotate.Publish(&j.edges.Get().start)
	}
	j.plan.Store(p.pack())
	units, spans := l.units-from, j.spans.Get()
	for i := range p.width { // J3
		spans[i].units.StoreRelease(pack(from+units*i/p.width, from+units*(i+1)/p.width))
	}
	j.fastest.Set(0)
}

func (j *job) dropUnclaimed(p plan) (units int) {
	all := plan{least: maxUnits, most: maxUnits}
	for i := range p.width {
		from, to := j.spans.Get()[i].claim(all, true)
		units += to - from
	}
	return units
}

// await returns when workers have reported so many units (J2).
func (j *job) await(units uint64) {
	want := j.before.Get() + units
	if !lingerUntil(func() bool { return j.reported.Load() == want }) {
		if j.reported.Add(allReported-want) != allReported {
			lendProcessor(func() { j.leader.Park(wait.Mode{Durable: true}) })
		}
		want = 0
		j.reported.Store(0)
	}
	j.before.Set(want)
	if rt.Race {
		annotate.Receive(&j.edges.Get().end)
	}
}

func (j *job) close() {
	j.loop.Set(loop{})
	j.plan.Store(0)
	j.taken.Store(0)
}

// closeFailed is close for a loop that has stopped. It goes on with a panic or Goexit.
func (j *job) closeFailed() error {
	err, ending := j.err.Swap(nil), j.unwound.Take()
	j.stopped.Store(0)
	j.close()
	ending.Resume()
	return *err
}
