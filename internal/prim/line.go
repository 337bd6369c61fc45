//go:build !schedsync_explore

package prim

import (
	"sync"

	"github.com/schedsync-go/schedsync/internal/rt"
)

// A Line is a place where goroutines sleep, and are woken in order. None can
// leave before its turn. It is the cheapest way to sleep that lets a synctest
// bubble's clock advance.
type Line struct{ cond sync.Cond }

// Init must precede Sleep and WakeOne; calls after the first do nothing. Each
// Sleep calls door.Unlock once it has its place in line, and door.Lock once it
// is woken.
//
//go:norace
func (l *Line) Init(door sync.Locker) {
	if l.cond.L != nil {
		return
	}
	l.cond.L = door
	rt.RaceDisable()
	l.cond.Signal() // first use is an atomic operation, which the detector would see
	rt.RaceEnable()
}

// Sleep takes the last place in line, and sleeps until that is woken.
func (l *Line) Sleep() { l.cond.Wait() }

// WakeOne wakes the first place, if any is taken.
func (l *Line) WakeOne() { l.cond.Signal() }

// WakeAll wakes every place that is taken. It may precede Init.
func (l *Line) WakeAll() {
	rt.RaceDisable()
	l.cond.Broadcast()
	rt.RaceEnable()
}
