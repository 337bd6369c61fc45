package main

import (
	"sync"

	peer "github.com/sasha-s/go-deadlock"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/deadlock"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// debugSuite compares two checkers of lock order. Ours checks only when built
// with -tags schedsync_debug. Otherwise its name says so, and it has no target.
func debugSuite() suite {
	name := "schedsync"
	if !deadlock.Enabled {
		name = "not-checking"
	}
	ours := locker(name, func() sync.Locker { return nested{new(schedsync.Mutex), new(schedsync.Mutex)} })
	s := suite{
		name:       "debug",
		about:      "locking one mutex inside another; needs -tags schedsync_debug",
		cells:      grid([]shape{tiny}, []int{1, 2, 8}, matched),
		contenders: []contender{ours},
		peers: []contender{
			locker("go-deadlock", func() sync.Locker { return nested{new(peer.Mutex), new(peer.Mutex)} }),
		},
	}
	if deadlock.Enabled {
		s.targets = []target{{"nested locking", ours, everyCell, (*row).speedUps, harness.EachAtLeast(2)}}
	}
	return s
}

// nested takes two locks, one inside the other.
type nested struct{ outer, inner sync.Locker }

func (n nested) Lock() {
	n.outer.Lock()
	n.inner.Lock()
}

func (n nested) Unlock() {
	n.inner.Unlock()
	n.outer.Unlock()
}
