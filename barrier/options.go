package barrier

import (
	"fmt"

	"github.com/schedsync-go/schedsync/preempt"
)

// An Option configures [New], [NewTree] or [Run].
type Option func(*config)

type config struct {
	action   func() error
	parking  preempt.Parking
	strategy Strategy
}

// WithAction has one party of each round call action, after all have arrived
// and before any is released. An error breaks the barrier, and all parties get
// [ErrBroken] wrapping it. A panic breaks it too, and goes on in that party.
//
// If the barrier breaks during the action, the other parties do not wait for it,
// so after a Reset it may overlap the next. The action may call Join, Leave,
// Break and Reset, but must not wait on its own barrier.
func WithAction(action func() error) Option {
	return func(c *config) { c.action = action }
}

// WithParking chooses whether a waiting party puts its goroutine or its thread to
// sleep. The default is [preempt.Goroutine]. It panics on an unknown value.
func WithParking(parking preempt.Parking) Option {
	if parking != preempt.Goroutine && parking != preempt.Thread {
		panic(fmt.Sprintf("barrier: unknown %v", parking))
	}
	return func(c *config) { c.parking = parking }
}

// WithStrategy chooses how long parties spin before they sleep. In a [Tree] it
// applies to the last party of each group. It panics on an unknown value.
func WithStrategy(strategy Strategy) Option {
	if strategy > SchedulerInfo {
		panic(fmt.Sprintf("barrier: unknown %v", strategy))
	}
	return func(c *config) { c.strategy = strategy }
}

func configure(parties int, options []Option) (c config) {
	if parties < 1 {
		panic(fmt.Sprintf("barrier: needs at least one party, not %d", parties))
	}
	for _, option := range options {
		option(&c)
	}
	return c
}
