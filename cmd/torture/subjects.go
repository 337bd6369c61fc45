package main

import (
	"sync"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/barrier"
	"github.com/schedsync-go/schedsync/clh"
	"github.com/schedsync-go/schedsync/mcs"
	"github.com/schedsync-go/schedsync/preempt"
	"github.com/schedsync-go/schedsync/rw"
	"github.com/schedsync-go/schedsync/ticket"
)

// A subject is a primitive with the episode that tortures it.
type subject struct {
	name  string
	share int           // of the run's time, relative to the others
	cost  time.Duration // of an operation, roughly; it sizes the episodes
	play  func(*episode)
}

// Costs of operations that seldom sleep, and of those that mostly do.
const (
	quick = 100 * time.Nanosecond
	slow  = 2 * time.Microsecond
)

func subjects() []subject {
	type parking = preempt.Parking
	all := []subject{
		lockSubject("Mutex", 8, quick, func(parking) sync.Locker { return new(schedsync.Mutex) }),
		lockSubject("RWMutex", 10, quick, func(parking) sync.Locker { return new(schedsync.RWMutex) }),
		{"RWMutex/upgradable", 3, quick, playUpgrades},
		{"Guarded", 3, slow, playGuarded},
		{"Cond", 3, slow, playCond},
		{"Parker", 2, slow, playParker},
		lockSubject("ParkMutex", 2, slow, func(p parking) sync.Locker { return &schedsync.ParkMutex{Parking: p} }),
		lockSubject("clh.Mutex", 2, slow, func(p parking) sync.Locker { return &clh.Mutex{Parking: p} }),
		lockSubject("clh.TimeoutMutex", 2, slow, func(p parking) sync.Locker { return &clh.TimeoutMutex{Parking: p} }),
		lockSubject("mcs.Mutex", 2, slow, func(p parking) sync.Locker { return &mcs.Mutex{Parking: p} }),
		lockSubject("mcs.SmartMutex", 2, slow, func(p parking) sync.Locker { return &mcs.SmartMutex{Parking: p} }),
		lockSubject("mcs.HandshakeMutex", 2, slow, func(p parking) sync.Locker { return &mcs.HandshakeMutex{Parking: p} }),
		lockSubject("ticket.Mutex", 2, slow, func(p parking) sync.Locker { return &ticket.Mutex{Parking: p} }),
		lockSubject("rw.Mutex", 4, slow, func(p parking) sync.Locker { return &rw.Mutex{Parking: p} }),
		{"keyed.Mutex", 3, quick, playKeyedMutex},
		{"keyed.RWMutex", 3, quick, playKeyedRWMutex},
		{"semaphore.Weighted", 4, slow, playSemaphore},
		{"rcu.Domain", 5, quick, playDomain},
		{"rcu.Value", 2, quick, playValue},
		{"rcu.Stack", 1, quick, playStack},
		{"parallel", 4, slow, playLoops},
		{"barrier.Run", 2, slow, playRun},
	}
	for _, s := range []barrier.Strategy{0, barrier.FixedSpin, barrier.AverageThree, barrier.SchedulerInfo} {
		all = append(all,
			subject{"barrier.Barrier/" + s.String(), 1, slow, func(e *episode) { playBarrier(e, s) }},
			subject{"barrier.Tree/" + s.String(), 1, slow, func(e *episode) { playTree(e, s) }})
	}
	return all
}
