package wait

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/preempt"
)

// A Spinner bounds a polling loop by time, and by count as well, since the
// clock may be coarse or fake.
type Spinner struct {
	gap, budget time.Duration
	spent       time.Duration // by count
	now, end    int64
	steps       int
}

const (
	// minStep is less than a pause and a look at the clock take, so the count
	// ends a spin only if the clock fails to.
	minStep = 10 * time.Nanosecond
	// clockEvery is how many steps of a tight spin share one look at the clock.
	clockEvery = 4
)

// How long a spin is worth it.
const (
	// BriefSpin is about the cost of a sleep and a wake-up, and so worth
	// spending even when other goroutines want the processor.
	BriefSpin = 500 * time.Nanosecond
	// SharedSpin is for when other threads may want the CPU.
	SharedSpin = 4 * time.Microsecond
	// IdleSpin is for when nobody does. It is about the cost of waking a thread.
	IdleSpin = 10 * time.Microsecond
)

// Budget returns how long the scheduler can spare the caller's processor.
func Budget() time.Duration { return BudgetOn(preempt.Current()) }

// BudgetOn is Budget for a caller that has the current partition.
func BudgetOn(p *preempt.Partition) time.Duration {
	switch {
	case p.Processors() == 1:
		return 0
	case !prim.Alone():
		return BriefSpin
	case p.Oversubscribed():
		return SharedSpin
	default:
		return IdleSpin
	}
}

// Spin returns a Spinner that polls tightly for about budget.
func Spin(budget time.Duration) Spinner { return Spinner{budget: budget} }

// SpinEvery returns a Spinner that leaves about gap before each poll.
func SpinEvery(gap, budget time.Duration) Spinner { return Spinner{gap: gap, budget: budget} }

// Next pauses and reports whether the caller may poll again.
func (s *Spinner) Next() bool {
	s.steps++
	s.spent += max(s.gap, minStep)
	if s.spent > s.budget || prim.Exploring && s.steps > 1 {
		return false
	}
	if s.gap > 0 {
		return s.before(Delay(s.gap))
	}
	prim.Pause()
	return s.steps%clockEvery != 0 || s.before(prim.Now())
}

// Clock returns prim.Now as s last saw it, or 0.
func (s *Spinner) Clock() int64 { return s.now }

// After is Next with a pause of gap, which counts against the budget.
func (s *Spinner) After(gap time.Duration) bool {
	s.gap = gap
	return s.Next()
}

// before reports whether the budget, which starts at the first call, lasts.
func (s *Spinner) before(now int64) bool {
	s.now = now
	if s.end == 0 {
		s.end = now + int64(s.budget)
	}
	return now < s.end
}

// Delay spends about d without touching shared memory, and returns prim.Now.
func Delay(d time.Duration) (now int64) {
	now = prim.Now()
	end := now + int64(d)
	for ; d > 0 && now < end && !prim.Exploring; d -= minStep {
		prim.Pause()
		now = prim.Now()
	}
	return now
}

// A Backoff waits for a step that another goroutine is about to take. That
// goroutine may have been descheduled, so it spins briefly and then yields.
// The zero value is ready to use.
type Backoff struct{ steps int }

// Next waits a little.
func (s *Backoff) Next() {
	const spins = 64
	s.steps++
	if s.steps <= spins && !prim.Exploring {
		prim.Pause()
	} else {
		preempt.Yield()
	}
}
