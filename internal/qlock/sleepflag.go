package qlock

import (
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/wait"
)

// SleepFlag tells a waiter's successor whether spinning is worthwhile: it is not
// behind a sleeper, whose turn takes a wake-up. So only waiters near the head
// spin. Either mistake merely costs time.
type SleepFlag struct{ asleep prim.Uint32 }

// SpinBehind returns how long to spin behind the waiter that owns f.
func (f *SleepFlag) SpinBehind() time.Duration {
	if f.asleep.Load() != 0 {
		return 0
	}
	return Budget()
}

// Await waits for p's permit as mode says, and sets the flag while it sleeps.
func (f *SleepFlag) Await(p *wait.Parker, mode wait.Mode) bool {
	if p.Poll(mode.Spin) {
		return true
	}
	mode.Spin = 0
	f.asleep.Store(1)
	defer f.asleep.Store(0)
	return p.Park(mode)
}
