package parallel

import (
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/wait"
	"github.com/schedsync-go/schedsync/preempt"
)

const (
	// maxJobs is how many loops are shared at a time. Others run alone until there is room.
	maxJobs = 8
	// maxWidth is the most goroutines on one loop, and the most workers.
	maxWidth = 256
)

// A crew is the workers of the process. They never sleep: each polls for a moment after its
// last piece, and then ends. Starting one costs about what waking it would.
//
// No loop depends on a worker that has not claimed a piece, so a mistake here costs only time.
// But it could cost a long loop all its help. So a leader rings the bell and then looks at the
// seats, and a worker leaves its seat and then looks at the bell.
type crew struct {
	bell prim.Word // counts the loops that have been opened
	_    prim.Pad

	jobs  [maxJobs]prim.Pointer[job]
	limit prim.Word // of the seats in use
	lent  prim.Word // leaders that are asleep
	seats [maxWidth]prim.Word
}

var theCrew prim.Global[crew]

// takeJob returns a free job that has at least width spans, or nil.
func takeJob(width int) *job {
	c := theCrew.Get()
	for i := range c.jobs {
		old := c.jobs[i].Load()
		if old != nil && (old.taken.Load() != 0 || !old.taken.CompareAndSwap(0, 1)) {
			continue
		}
		if old != nil && len(old.spans.Get()) >= width {
			return old
		}
		j := new(job) // and old stays taken for good
		j.spans.Set(make([]span, min(2*width, maxWidth)))
		j.taken.Store(1)
		if c.jobs[i].CompareAndSwap(old, j) {
			return j
		}
	}
	return nil
}

// wanted returns how many workers the open loops can use.
func (c *crew) wanted() (workers int) {
	for i := range c.jobs {
		if j := c.jobs[i].Load(); j != nil {
			workers += max(unpack(j.plan.Load()).width-1, 0)
		}
	}
	return min(workers, int(c.limit.Load()))
}

// callWorkers tells the workers of a loop, and starts any that are missing.
func callWorkers(processors int) {
	c := theCrew.Get()
	c.setLimit(processors)
	c.bell.Add(1)
	for seat := range c.wanted() {
		if c.seats[seat].Load() == 0 && c.seats[seat].CompareAndSwap(0, 1) {
			c.start(seat)
		}
	}
}

// setLimit leaves a processor to the leaders, unless one of them sleeps.
func (c *crew) setLimit(processors int) {
	if limit := uint32(min(processors, maxWidth)) - 1 + min(c.lent.Load(), 1); c.limit.Load() != limit {
		c.limit.Store(limit)
	}
}

// lendProcessor lets one more worker serve other loops while a leader sleeps. Those may be nested
// in the very bodies that it waits for.
func lendProcessor(sleep func()) {
	c, processors := theCrew.Get(), preempt.Current().Processors()
	c.lent.Add(1)
	callWorkers(processors)
	sleep()
	c.lent.Add(^uint32(0))
	c.setLimit(processors)
}

// initialized is an address for the race detector, which follows the imported packages' initialization.
var initialized byte

func init() { annotate.Publish(&initialized) }

// goUnordered is a go statement that, to the race detector, follows only initialization. The caller
// may have run a body, which would otherwise seem to precede all that f runs.
func goUnordered(f func()) {
	if !rt.Race {
		prim.Go(f)
		return
	}
	rt.RaceDisable()
	defer rt.RaceEnable()
	prim.Go(func() {
		annotate.Receive(&initialized)
		f()
	})
}

func (c *crew) start(seat int) {
	goUnordered(func() {
		exited := true
		defer func() {
			if exited { // by a body's Goexit; another takes over the seat
				c.start(seat)
			}
		}()
		c.serve(seat)
		exited = false
	})
}

// serve helps with loops until none has needed it for a while.
func (c *crew) serve(seat int) {
	worked := prim.Now()
	for now := worked; ; {
		heard := c.bell.Load()
		if ended := c.visitJobs(seat, now); ended != 0 {
			worked = ended
		}
		rung := func() bool { return c.bell.Load() != heard }
		if now = prim.Now(); now-worked < int64(linger) && lingerUntil(rung) {
			now = prim.Now()
			continue
		}
		c.seats[seat].Store(0)
		if !rung() || seat >= c.wanted() || !c.seats[seat].CompareAndSwap(0, 1) {
			return
		}
	}
}

// visitJobs returns when it last worked, or 0.
func (c *crew) visitJobs(seat int, now int64) (worked int64) {
	for i := 0; i < maxJobs && seat < c.wanted(); i++ {
		j := c.jobs[i].Load()
		if j == nil {
			break
		}
		if p := unpack(j.plan.Load()); p.width > 1 {
			if ended := j.help(p, 1+seat%(p.width-1), now); ended != 0 {
				now, worked = ended, ended
			}
		}
	}
	return worked
}

// lingerUntil polls done for up to linger, while the processor has nothing else to run.
func lingerUntil(done func() bool) bool {
	const askEvery = 16
	for s, polls := wait.Spin(linger), 1; !done(); polls++ {
		if !s.Next() || polls%askEvery == 0 && !prim.Alone() {
			return false
		}
	}
	return true
}
