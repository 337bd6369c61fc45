//go:build schedsync_explore

package prim

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/verify/explore/sched/timed"
)

// A NotifyList is a place where goroutines sleep, and are woken in order.
type NotifyList struct {
	hooks sync.Locker
	// One word stands for both counts.
	step         Word
	taken, woken uint32
}

// Init must precede Sleep and WakeOne; calls after the first do nothing.
func (l *NotifyList) Init(hooks sync.Locker) {
	if l.hooks == nil {
		l.hooks = hooks
	}
}

// Sleep takes the last place in line, and sleeps until that is woken.
func (l *NotifyList) Sleep() {
	l.step.Add(1)
	place := l.taken
	l.taken++
	l.hooks.Unlock()
	await(&l.step, func() bool { return l.woken > place })
	l.hooks.Lock()
}

// WakeOne wakes the first place, if any is taken.
func (l *NotifyList) WakeOne() { l.wake(1) }

// WakeAll wakes every place that is taken.
func (l *NotifyList) WakeAll() { l.wake(^uint32(0)) }

// wake first looks for sleepers as the runtime does, by two loads that may be far apart.
func (l *NotifyList) wake(most uint32) {
	l.step.Load()
	taken := l.taken
	if taken != l.woken && Exploring {
		l.step.Load()
	}
	if taken == l.woken {
		return
	}
	l.step.Add(1)
	l.woken += min(most, l.taken-l.woken)
	wakeTimed(&l.step, timed.MaxProcs)
}
