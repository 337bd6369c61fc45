package main

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/rw"
	"github.com/schedsync-go/schedsync/ticket"
)

// A contender is a row of the table.
type contender struct {
	name    string
	waiters string // what becomes of them
	newLock func() lock
}

var contenders = []contender{
	{"plain spinning", "FIFO, spin", func() lock { return new(spinning) }},
	{"schedsync.ParkMutex", "FIFO, sleep", func() lock { return patient{new(schedsync.ParkMutex)} }},
	{"clh.Mutex", "FIFO, sleep", func() lock { return patient{new(clh.Mutex)} }},
	{"clh.TimeoutMutex", "FIFO, sleep", func() lock { return patient{new(clh.TimeoutMutex)} }},
	{"mcs.Mutex", "FIFO, sleep", func() lock { return patient{new(mcs.Mutex)} }},
	{"mcs.HandshakeMutex", "may be skipped", func() lock { return patient{new(mcs.HandshakeMutex)} }},
	{"mcs.SmartMutex", "may be skipped", func() lock { return patient{new(mcs.SmartMutex)} }},
	{"ticket.Mutex", "may be skipped", func() lock { return patient{new(ticket.Mutex)} }},
	{"rw.Mutex", "may be skipped", func() lock { return patient{new(rw.Mutex)} }},
}

// A lock is what a run contends for.
type lock interface {
	// acquire reports whether it locked. It may fail after the deadline.
	acquire(deadline time.Time) bool
	Unlock()
}

// A patient lock always waits for its turn, as its queue drains quickly.
type patient struct{ sync.Locker }

func (p patient) acquire(time.Time) bool {
	p.Lock()
	return true
}

// spinning is a ticket lock that knows nothing of the scheduler. Its queue can
// take many seconds to drain, so waiters walk away at the deadline, which leaves
// it unusable. They read the clock themselves, as they can starve any goroutine
// that would tell them to stop.
type spinning struct{ next, serving atomic.Uint64 }

func (s *spinning) acquire(deadline time.Time) bool {
	mine := s.next.Add(1) - 1
	for polls := 1; s.serving.Load() != mine; polls++ {
		if polls%4096 == 0 && time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func (s *spinning) Unlock() { s.serving.Add(1) }
