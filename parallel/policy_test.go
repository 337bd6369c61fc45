package parallel

import (
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
)

// A clock lets a test make up a history of loops.
type clock int64

// loop has one of that much work take so long if it is shared, and reports whether it was.
func (c *clock) loop(work, ifShared time.Duration) (shared bool) {
	const units = 1000
	began := int64(*c)
	p, shared := planFor(units, timeEach(int64(work), units), began)
	if shared {
		c.pass(ifShared)
		noteShared(p, work, began, int64(*c))
	} else {
		c.pass(work)
		noteWork(work, began, int64(*c))
	}
	return shared
}

func (c *clock) pass(d time.Duration) { *c += clock(d) }

const µs = time.Microsecond

func TestWhichLoopsAreShared(t *testing.T) {
	for _, c := range []struct {
		work, gap time.Duration
		want      bool
	}{
		{µs, 0, false}, {4 * µs, 0, true}, {4 * µs, 40 * µs, false},
		{40 * µs, 40 * µs, true}, {40 * µs, 10 * time.Millisecond, false}, {400 * µs, time.Second, true},
	} {
		withWorkers(t)
		now, shared := clock(time.Hour), false
		for range 1000 {
			shared = now.loop(c.work, c.work/2)
			now.pass(c.gap)
		}
		if shared != c.want {
			t.Errorf("loops of %v, %v apart: shared is %v", c.work, c.gap, shared)
		}
	}
}

func TestLoopsRestAfterAStallAndThenShareAgain(t *testing.T) {
	testkit.SetProcs(t, 2)
	withWorkers(t)
	const work, stall = 400 * µs, 4 * time.Millisecond
	now := clock(time.Hour)
	now.loop(work, work+stall)
	stalled := now
	for !now.loop(work, work/2) {
	}
	if rest := time.Duration(now - stalled); rest < restFactor*stall/2 || rest > 2*restFactor*stall {
		t.Errorf("loops ran alone for %v", rest)
	}
	for range 1000 {
		now.loop(work, work/2)
	}
	if now.loop(work, work+stall); !now.loop(work, work+10*stall) {
		t.Error("one stall outweighed many gains")
	}
	if now.loop(work, work/2) || !now.loop(2*longLoop, longLoop) {
		t.Error("only long loops should be shared during a rest")
	}
}

func TestLoopThatTurnsOutLongIsSharedMidway(t *testing.T) {
	if rt.Race {
		t.Skip("loops are shared from the start")
	}
	withWorkers(t)
	for i := range sites.Get() {
		sites.Get()[i].itemTime.Set(1)
	}
	meet := make(chan struct{})
	For(3, func(lo, _ int) {
		switch lo {
		case 0:
			for start := time.Now(); time.Since(start) < worthStarting; {
			}
		case 1:
			meet <- struct{}{}
		default:
			<-meet
		}
	})
}
