package parallel

import (
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
)

// A clock lets a test make up a history of loops.
type clock int64

// loop has one of that much work take so long if it is shared, and reports whether it was.
func (c *clock) loop(work, ifShared time.Duration) (shared bool) {
	const units = 1000
	began := int64(*c)
	p, shared := planFor(units, timeEach(int64(work), units), began, func() (int, bool) { return 2, false })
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
		forget()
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
	forget()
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
	stalls := 0
	for ; now.loop(work, work+stall); stalls++ {
	}
	if want := int(maxCredit / stall); stalls < want || stalls > want+1 {
		t.Errorf("many gains made up for %d stalls, want %d", stalls, want)
	}
	if !now.loop(2*longLoop, longLoop) {
		t.Error("a long loop is not shared during a rest")
	}
}

func TestWidth(t *testing.T) {
	for _, c := range []struct {
		work       time.Duration
		processors int
		pressed    bool
		want       int
	}{
		{400 * µs, 8, false, 8}, {400 * µs, 8, true, 4}, {400 * µs, 2, true, 1}, {time.Second, 2, true, 2},
		{400 * µs, 64, false, 23}, {time.Second, 1000, false, maxWidth},
	} {
		forget()
		p, ok := planFor(maxUnits, timeEach(int64(c.work), maxUnits), int64(time.Hour), func() (int, bool) { return c.processors, c.pressed })
		if p.width != c.want || ok != (c.want > 1) {
			t.Errorf("%+v: the width is %d", c, p.width)
		}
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
			for start := time.Now(); time.Since(start) < longLoop; {
			}
		case 1:
			meet <- struct{}{}
		default:
			<-meet
		}
	})
}
