package detect

import (
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
)

type duration = time.Duration

var timer *time.Timer

// Start prepares the package. The debug build calls it at start-up.
func Start() {
	timer = time.AfterFunc(time.Hour, func() { deliver(tick()) })
	timer.Stop()
	const name = "SCHEDSYNC_WAIT_LIMIT"
	if text := os.Getenv(name); text != "" {
		d, err := time.ParseDuration(text)
		if err != nil {
			fmt.Fprintf(os.Stderr, "schedsync: %s=%q is not a duration such as 10s; using %v\n", name, text, limit)
			return
		}
		SetLimit(d)
	}
}

// setTimer has tick run after d, by the real clock. The guard is held.
//
// In a synctest bubble, setting a timer would read the fake clock, and so would a
// new goroutine. But cleanups run outside all bubbles. So one is left to set the
// timer, and a collection is forced for it: at most one in each period.
//
//go:norace
func setTimer(d duration) {
	switch {
	case timer == nil:
	case rt.InBubble():
		prim.AfterGC(resetTimerLater)
		guard.collect = true
	default:
		rt.RaceDisable()
		timer.Reset(d)
		rt.RaceEnable()
	}
}

//go:norace
func resetTimerLater() {
	guard.Lock()
	setTimer(period())
	guard.Unlock()
}

// guard guards all state of the package.
var guard collectingGuard

// A collectingGuard can be told to force a garbage collection once it is unlocked.
type collectingGuard struct {
	prim.Guard
	collect bool
}

//go:norace
func (g *collectingGuard) Unlock() {
	collect := g.collect
	g.collect = false
	g.Guard.Unlock()
	if collect {
		runtime.GC()
	}
}
