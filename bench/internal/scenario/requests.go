package scenario

import (
	"runtime"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// burstGap is long enough for idle threads to go to sleep.
const burstGap = 300 * time.Microsecond

// width returns the goroutines of one request.
func (s Spec) width() int { return max(s.FanOut, 1) }

// requests returns how many requests are served at once.
func (s Spec) requests() int { return s.Goroutines / s.width() }

// serve handles a request with the i-th group of callers.
func (p *program) serve(ph measure.Phase, i int) {
	group := p.callers[i*p.width():][:p.width()]
	if p.FanOut == 0 {
		p.share(ph, &group[0], p.outer)
		return
	}
	own := p.newLocks(1)
	var wg sync.WaitGroup
	for j := range group {
		wg.Go(func() { p.share(ph, &group[j], own) })
	}
	wg.Wait()
	group[0].retired += sections(own)
}

// share is one goroutine's part of a request.
func (p *program) share(ph measure.Phase, c *caller, locks []lock) {
	if p.Bound {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
	}
	c.phase = ph
	for i := 0; i < p.RequestOps && !ph.Stopped(); i++ {
		c.operate(locks, p.inner)
	}
}

// requestLoops has each worker serve one request after another. An operation is a request.
func (p *program) requestLoops() measure.Workload {
	loop := func(ph measure.Phase, waits *measure.WaitLog) (ops uint64) {
		for ; ph.Lasts(); ops++ {
			if waits == nil {
				p.serve(ph, ph.Worker())
				continue
			}
			start := measure.Now()
			p.serve(ph, ph.Worker())
			waits.Note(measure.Now() - start)
		}
		return ops
	}
	return measure.Workload{Workers: p.requests(), TimedLoop: loop}
}

// bursts has one worker start the bursts. An operation is a request.
//
// Only bursts that lie wholly within the window count. The elapsed time leaves
// out the gaps between them, and the CPU time includes them.
func (p *program) bursts() measure.Workload {
	var busy, cpu time.Duration
	loop := func(ph measure.Phase, waits *measure.WaitLog) (ops uint64) {
		var responses []time.Duration
		if waits != nil {
			responses = make([]time.Duration, p.requests())
		}
		for cpuBefore := harness.CPUTime(); ph.Lasts(); {
			took := p.burst(ph, responses)
			if !ph.Lasts() {
				break
			}
			for _, r := range responses {
				waits.Note(r)
			}
			time.Sleep(burstGap)
			if ph.Measured() {
				ops, busy, cpu = ops+uint64(p.requests()), busy+took, harness.CPUTime()-cpuBefore
			}
		}
		return ops
	}
	amend := func(s *measure.Sample) { s.Elapsed, s.CPU = busy, cpu }
	return measure.Workload{Workers: 1, TimedLoop: loop, Amend: amend}
}

// burst serves requests that arrive together, and returns how long that took.
// It fills in responses, unless that is nil.
func (p *program) burst(ph measure.Phase, responses []time.Duration) time.Duration {
	var wg sync.WaitGroup
	start := measure.Now()
	for i := range p.requests() {
		wg.Go(func() {
			p.serve(ph, i)
			if responses != nil {
				responses[i] = measure.Now() - start
			}
		})
	}
	wg.Wait()
	return measure.Now() - start
}
