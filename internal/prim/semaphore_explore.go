//go:build schedsync_explore

package prim

import (
	"slices"
)

// Semaphores is true, except while a test explores the portable build.
var Semaphores = true

// A semSleeper is a goroutine in SemAcquire.
type semSleeper struct {
	permits         *Word
	woken, reserved bool
}

var semSleepers Global[[]*semSleeper]

// SemAcquire follows the runtime: a sleeper that wakes to find its permit gone
// sleeps again.
func SemAcquire(permits *Word, front bool) {
	writing(permits).done()
	for all := semSleepers.Get(); permits.Plain == 0; {
		s := &semSleeper{permits: permits}
		if front {
			*all = slices.Insert(*all, 0, s)
		} else {
			*all = append(*all, s)
		}
		awaitWake(permits, s, &s.woken)
		if s.reserved {
			return
		}
	}
	permits.Plain--
}

// SemAcquireAsReader is SemAcquire.
func SemAcquireAsReader(permits *Word) { SemAcquire(permits, false) }

// SemRelease is one step, though the runtime's takes the reserved permit a moment
// after it has added it.
func SemRelease(permits *Word, reserve bool) {
	permits.Add(1)
	all := semSleepers.Get()
	i := slices.IndexFunc(*all, func(s *semSleeper) bool { return s.permits == permits })
	if i < 0 {
		return
	}
	s := (*all)[i]
	*all = slices.Delete(*all, i, i+1)
	s.woken, s.reserved = true, reserve
	if reserve {
		permits.Plain--
	}
	wakeTimed(s, 1)
}
