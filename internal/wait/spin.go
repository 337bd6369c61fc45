package wait

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
)

// A Spinner bounds a polling loop by time, and by count as well, since the
// clock may be coarse or fake.
type Spinner struct {
	budget time.Duration
	end    int64
	steps  int
}

const (
	// minStep is less than any step takes, so the count ends a spin only if
	// the clock fails to.
	minStep = 8 * time.Nanosecond
	// clockEvery is the number of steps between looks at the clock.
	clockEvery = 4
)

// Spin returns a Spinner that lasts for about budget.
func Spin(budget time.Duration) Spinner { return Spinner{budget: budget} }

// Next pauses briefly and reports whether the caller may poll again.
func (s *Spinner) Next() bool {
	s.steps++
	if time.Duration(s.steps)*minStep > s.budget || prim.Exploring && s.steps > 1 {
		return false
	}
	prim.Pause()
	if s.steps%clockEvery != 0 {
		return true
	}
	now := prim.Now()
	if s.steps == clockEvery {
		s.end = now + int64(s.budget)
	}
	return now < s.end
}

// Delay spends about d without touching shared memory.
func Delay(d time.Duration) {
	s := Spin(d)
	for s.Next() {
	}
}
