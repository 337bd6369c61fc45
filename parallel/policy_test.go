package parallel

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/preempt"
)

// A clock lets a test make up a history of loops.
type clock int64

// loop has one of that much work take so long if it is shared, and reports whether it was.
func (c *clock) loop(work, ifShared time.Duration) (shared bool) {
	return c.run(pastLoop{work: work, alone: work, shared: ifShared})
}

// A pastLoop seems to have so much work, and takes so long alone or shared.
type pastLoop struct {
	site                int
	work, alone, shared time.Duration
	pressed             bool
}

func (c *clock) run(l pastLoop) (shared bool) {
	const units = 1000
	s, began := &sites.Get()[l.site], int64(*c)
	p, shared := teamFor(units, timeEach(int64(l.work), units), began, func() (int, bool) {
		if l.pressed {
			return 4, true // of which it uses two
		}
		return 2, false
	})
	if shared {
		c.pass(l.shared)
		s.confirmLoss(p.width, began, int64(*c))
		s.noteShared(p, l.work, began, int64(*c))
	} else {
		c.pass(l.alone)
		s.confirmLoss(1, began, int64(*c))
		noteWork(l.work, began, int64(*c))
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

func TestRestIsShortUnlessTheLossIsConfirmed(t *testing.T) {
	const work, delay = 400 * µs, 15 * time.Millisecond
	slowItem := pastLoop{work: work, alone: work + delay, shared: delay}
	stalled := pastLoop{work: work, alone: work, shared: delay}
	pressed := pastLoop{work: work, shared: delay, pressed: true}
	other := pastLoop{site: 1, work: work, alone: work, shared: work / 2}
	unplanned := pastLoop{site: 2, work: longLoop, shared: longLoop + delay}
	for name, c := range map[string]struct {
		history []pastLoop
		long    bool
	}{
		"a slow item":                   {[]pastLoop{slowItem}, false},
		"it is as slow alone":           {[]pastLoop{slowItem, slowItem}, false},
		"another loop is fast alone":    {[]pastLoop{slowItem, other}, false},
		"the same loop is fast alone":   {[]pastLoop{stalled, other, stalled}, true},
		"under pressure":                {[]pastLoop{pressed}, true},
		"a short rest after a long one": {[]pastLoop{pressed, unplanned}, true},
	} {
		forget()
		now := clock(time.Hour)
		for _, l := range c.history {
			now.run(l)
		}
		now.pass(shortRest)
		if resting := !now.run(other); resting != c.long {
			t.Errorf("%s: resting is %v", name, resting)
		}
	}
}

func TestPacedPiecesFollowTheirTime(t *testing.T) {
	p := unpack(team{width: 2}.plan(&loop{}, 0).pack())
	for i, c := range []struct {
		each time.Duration
		want int
	}{{µs, 4}, {µs, 16}, {µs, 64}, {µs, 100}, {µs, 100}, {10 * µs, 10}, {time.Second, 1}, {µs, 4}} {
		p = p.after(int64(c.each)*int64(p.most), p.most)
		if got := p.piece(maxUnits); !p.paced || got != c.want {
			t.Errorf("after piece %d, of %v a unit, the next has %d: %+v", i, c.each, got, p)
		}
	}
}

func TestOverheadOfASmallPieceIsNotTakenForWork(t *testing.T) {
	if got := unitTime(1).revised(80, 1); got != 1 {
		t.Errorf("after 80 ns, a unit takes %v ns", got)
	}
	if got := unitTime(1).revised(8000, 1); got != 8000 {
		t.Errorf("after 8 µs, a unit takes %v ns", got)
	}
}

// remember gives every site that time for an item.
func remember(nanoseconds float32) {
	forget()
	for i := range sites.Get() {
		sites.Get()[i].itemTime.Set(nanoseconds)
	}
}

func TestRangesGrowFromOneItem(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		for _, c := range []struct {
			loop     string
			itemTime float32
		}{{"For", 0}, {"ForContext", 0}, {"ForContext", 0.01}, {"ForContext", 100}} {
			remember(c.itemTime)
			var mu sync.Mutex
			largest := 0
			loops[c.loop](60_000, func(lo, hi int) {
				mu.Lock()
				defer mu.Unlock()
				if hi-lo > max(growth*largest, 1) {
					t.Errorf("%+v: a range of %d follows at most %d", c, hi-lo, largest)
				}
				largest = max(largest, hi-lo)
			})
			if largest == 1 {
				t.Errorf("%+v: ranges do not grow", c)
			}
		}
	})
}

func TestContextEndsALoopThatWasCheapAfterOneItemEach(t *testing.T) {
	eachWay(t, func(t *testing.T) {
		remember(0.01)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_ = ForContext(ctx, 2000, func(lo, hi int) error {
			cancel()
			if hi-lo > 1 {
				t.Errorf("a range has %d items", hi-lo)
			}
			return nil
		})
	})
}

func TestNoRangeHasMostOfALoopThatSeemsCheap(t *testing.T) {
	t.Cleanup(func() { preempt.Refresh() })
	testkit.SetProcs(t, 1)
	preempt.Refresh()
	remember(0.01)
	const n = 800
	For(n, func(lo, hi int) {
		if hi-lo > n/2 {
			t.Errorf("a range has %d of %d items", hi-lo, n)
		}
	})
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
		p, ok := teamFor(maxUnits, timeEach(int64(c.work), maxUnits), int64(time.Hour), func() (int, bool) { return c.processors, c.pressed })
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
	remember(1)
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
