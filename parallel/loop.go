package parallel

import (
	"context"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/unwind"
)

// maxUnits keeps all arithmetic on ranges far from overflow, whatever n is.
const maxUnits = 1<<16 - 1

// A division splits a loop's items evenly into units. A piece is a run of units.
type division struct {
	units       int
	each, extra int // a unit has each items, and the first extra units one more
}

// A loop is one call's work.
type loop struct {
	division

	// One of these is set.
	plain   func(lo, hi int)       // for a piece
	failing func(lo, hi int) error // for a piece, unless ctx is done
	parts   partsRunner            // for each unit

	ctx context.Context //nolint:containedctx // a loop lasts for one call
}

func divide(n, units int) loop {
	if n <= units {
		return loop{division: division{units: n, each: 1}}
	}
	return loop{division: division{units, n / units, n % units}}
}

// start returns the first item of a unit, or n for the unit after the last.
func (d division) start(unit int) int { return unit*d.each + min(unit, d.extra) }

// run calls the body for a piece. It leaves out the rest once stopped, which may be nil, is set.
func (l *loop) run(from, to int, stopped *prim.Word) error {
	switch {
	case l.plain != nil:
		l.plain(l.start(from), l.start(to))
	case l.parts != nil:
		l.parts.run(l.division, from, to, stopped)
	default:
		if err := l.ctx.Err(); err != nil {
			return err
		}
		return l.failing(l.start(from), l.start(to))
	}
	return nil
}

// do runs the whole loop, whose body's code is at that address. It runs pieces alone for as
// long as sharing the rest would not pay.
func (l *loop) do(code uintptr) (err error) {
	site, began := siteOf(code, l.start(l.units)), prim.Now()
	c := course{began: began, now: began, each: site.unitTime(l)}
	if !c.share(l) {
		unwind.Call(func() { err = c.runAlone(l) })
		if err != nil {
			return err
		}
	}
	if c.job == nil {
		site.note(l, timeEach(c.now-began, l.units))
		site.confirmLoss(1, began, c.now)
		noteWork(time.Duration(c.now-began), began, c.now)
		return nil
	}
	fastest, err := c.job.lead(l, c.from, c.team.plan(l, c.each), c.team.processors)
	if err != nil {
		return err
	}
	ended := prim.Now()
	site.note(l, fastest)
	site.confirmLoss(c.team.width, began, ended)
	site.noteShared(c.team, fastest.times(l.units-c.from), c.now, ended)
	return nil
}

// A course is how far a loop's caller has come alone.
type course struct {
	from       int // the next unit
	began, now int64
	each       unitTime

	// These are for sharing the rest.
	job  *job
	team team
}

// share takes a job if sharing the rest of l would pay, and reports whether it did.
func (c *course) share(l *loop) bool {
	// Workers outside a bubble may not use what is inside, and those inside would outlive it. That
	// is asked last, as it reads the clock.
	if m, ok := teamFor(l.units-c.from, c.each, c.now, thisMachine); ok && !prim.InBubble() {
		c.job, c.team = takeJob(m.width), m
	}
	return c.job != nil
}

// runAlone runs pieces until l has ended or failed, or is to be shared.
func (c *course) runAlone(l *loop) error {
	for size := l.firstAlone(c.each); ; {
		if err := l.run(c.from, c.from+size, nil); err != nil {
			return err
		}
		started := c.now
		c.from, c.now = c.from+size, prim.Now()
		if c.from == l.units {
			return nil
		}
		c.each = c.each.revised(c.now-c.began, c.from)
		if c.share(l) {
			return nil
		}
		size = min(pieceAfter(c.now-started, size), l.mostAlone(), l.units-c.from)
	}
}
