package parallel

import (
	"context"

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
	site := siteOf(code, l.start(l.units))
	began := prim.Now()
	now, unitTime := began, site.unitTime(l)
	for from := 0; from < l.units; {
		if p, ok := planFor(l.units-from, unitTime, now, thisMachine); ok {
			if j := takeJob(p.width); j != nil {
				fastest, err := j.lead(l, from, p, now)
				site.note(l, fastest)
				return err
			}
		}
		to := from + l.pieceAlone(from, unitTime)
		unwind.Call(func() { err = l.run(from, to, nil) })
		if err != nil {
			return err
		}
		from, now = to, prim.Now()
		unitTime = timeEach(now-began, from)
	}
	site.note(l, unitTime)
	noteWork(unitTime.times(l.units), began, now)
	return nil
}
