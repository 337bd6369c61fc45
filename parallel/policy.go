package parallel

import (
	"math"
	"math/bits"
	"time"

	"github.com/schedsync-go/schedsync/internal/prim"
	"github.com/schedsync-go/schedsync/internal/rt"
	"github.com/schedsync-go/schedsync/preempt"
)

// When a loop is shared, and in what pieces. Nothing in this file affects results. All its
// state is hints, on which goroutines may race.
const (
	// toll is about what each further participant costs a loop, in moves of cache lines.
	toll = 750 * time.Nanosecond
	// linger is how long a worker waits for the next loop, and a leader spins for the last piece.
	// It is about the time that a new worker takes to arrive.
	linger = 50 * time.Microsecond
	// worthStarting is the work that pays for starting workers, in one loop or in a close series.
	worthStarting = 2 * linger

	// A piece outweighs its claim, and is brief enough to balance a loop, or to stop it.
	leastPiece = toll
	mostPiece  = 100 * time.Microsecond

	// Sharing loses if a participant is descheduled with a piece. Gains make up for losses, up
	// to maxCredit. Beyond that, loops use half as many participants for restFactor times the loss.
	// They do so too while the partition is under pressure.
	maxCredit  = 2 * longLoop
	restFactor = 16
	// A loop that outlasts several of the system's time slices gains even so.
	longLoop = 20 * time.Millisecond
)

// A unitTime is the nanoseconds that a unit takes, or 0 if that is unknown.
type unitTime float32

func timeEach(elapsed int64, units int) unitTime {
	if units == 0 {
		return 0
	}
	return unitTime(max(elapsed, 1)) / unitTime(units)
}

func faster(a, b unitTime) unitTime {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}

// times returns the time for so many units, which is long if t is unknown.
func (t unitTime) times(units int) time.Duration {
	if t == 0 {
		return time.Hour
	}
	return time.Duration(min(t*unitTime(units), unitTime(time.Hour)))
}

// unitsIn returns how many units take d, from 1 to maxUnits.
func (t unitTime) unitsIn(d time.Duration) int { return int(min(max(unitTime(d)/t, 1), maxUnits)) }

// A site remembers the time for an item of the loops that have one body and a like size.
// Others may share it by chance.
type site struct{ itemTime prim.Cell[float32] }

const siteBits = 10

var sites prim.Global[[1 << siteBits]site]

func siteOf(code uintptr, n int) *site {
	const golden = 0x9e3779b97f4a7c15
	return &sites.Get()[(uint64(code)<<6+uint64(bits.Len(uint(n))))*golden>>(64-siteBits)]
}

func (l *loop) itemsPerUnit() float32 { return float32(l.start(l.units)) / float32(l.units) }

func (s *site) unitTime(l *loop) unitTime {
	if rt.Race { // so that loops are shared from the start, and their races show
		return 0
	}
	return unitTime(s.itemTime.Get() * l.itemsPerUnit())
}

// note leaves out small changes, so that callers on other processors keep the cache line.
func (s *site) note(l *loop, t unitTime) {
	if old, next := s.itemTime.Get(), float32(t)/l.itemsPerUnit(); next != 0 && (next < old*0.8 || next > old*1.25) {
		s.itemTime.Set(next)
	}
}

// pieceAlone returns the size of the next piece of a loop that is not shared. The first is small,
// in case this call is far longer than the last. For that reason, all are if a context may end it.
func (l *loop) pieceAlone(from int, t unitTime) int {
	switch {
	case t == 0:
		return max(l.units/256, 1)
	case from == 0 || l.ctx != nil:
		return min(l.units-from, max(l.units/8, 1), t.unitsIn(mostPiece))
	default:
		return min(l.units-from, t.unitsIn(mostPiece))
	}
}

// A plan says how to share a loop.
type plan struct {
	width       int // the participants that it can use, with the leader
	least, most int // units in a piece
	processors  int // not packed
}

const planBits = 20

func (p plan) pack() uint64 {
	return uint64(p.width) | uint64(p.least)<<planBits | uint64(p.most)<<(2*planBits)
}

func unpack(word uint64) plan {
	const mask = 1<<planBits - 1
	return plan{width: int(word & mask), least: int(word >> planBits & mask), most: int(word >> (2 * planBits))}
}

// piece returns how many to claim of the units that are left in a span. Pieces shrink, so
// that the participants end together.
func (p plan) piece(left int) int {
	if left < 2*p.least {
		return left
	}
	return min(max(left/3, p.least), p.most)
}

// A ledger is what the loops of the process have met lately.
type ledger struct {
	series, ended prim.Cell[int64] // the work of the latest close series, and when that ended
	credit        prim.Cell[int32] // one word, as a torn one could start a long rest
	restUntil     prim.Cell[int64]
	restWidth     prim.Cell[int]
}

var theLedger prim.Global[struct {
	_ prim.Pad
	ledger
	_ prim.Pad
}]

// A machine tells how many goroutines can share a loop, and whether the system is keeping them waiting.
type machine func() (processors int, pressed bool)

func thisMachine() (processors int, pressed bool) {
	// Workers outside a bubble may not use what is inside, and those inside would outlive it.
	if p := preempt.Current(); p.Processors() > 1 && !prim.InBubble() {
		return p.Processors(), p.UnderPressure()
	}
	return 1, false
}

// planFor reports whether to share so many units, and how.
func planFor(units int, t unitTime, now int64, ask machine) (p plan, ok bool) {
	work, g := t.times(units), theLedger.Get()
	if units < 2 || work < 2*toll || work+g.seriesAt(now) < worthStarting {
		return p, false
	}
	// A loop takes work/width + toll*(width-1), which is least at about this width.
	p.width = min(int(math.Sqrt(float64(work/toll)+0.25)+0.5), units, maxWidth)
	if now < g.restUntil.Get() && work < longLoop {
		p.width = min(p.width, g.restWidth.Get())
	}
	if p.width < 2 {
		return p, false
	}
	processors, pressed := ask()
	p.processors, p.width = processors, min(p.width, processors)
	if pressed && work < longLoop {
		p.width = min(p.width, processors/2)
	}
	if t == 0 {
		p.least, p.most = max(units/(256*p.width), 1), max(units/(32*p.width), 1)
	} else {
		p.least, p.most = t.unitsIn(leastPiece), t.unitsIn(mostPiece)
	}
	return p, p.width > 1
}

// seriesAt returns the work of the series that a loop would continue. Gaps count against it,
// as workers would spin through them.
func (g *ledger) seriesAt(now int64) time.Duration {
	gap := time.Duration(max(now-g.ended.Get(), 0))
	if gap > linger {
		return 0
	}
	return max(time.Duration(g.series.Get())-gap/4, 0)
}

// noteWork follows a loop that would take so long alone.
func noteWork(work time.Duration, began, now int64) {
	if g := theLedger.Get(); work >= 2*toll {
		g.series.Set(int64(min(g.seriesAt(began)+work, 2*worthStarting)))
		g.ended.Set(now)
	}
}

// noteShared is noteWork for a shared loop. Its work is judged by the fastest participant, as the
// time of any other may include being descheduled. Even that includes about one toll.
func noteShared(p plan, work time.Duration, began, now int64) {
	noteWork(work, began, now)
	g := theLedger.Get()
	credit := min(time.Duration(g.credit.Get())+max(work-toll-time.Duration(now-began), -longLoop), maxCredit)
	if credit < -worthStarting {
		g.restWidth.Set(p.width / 2)
		g.restUntil.Set(now - restFactor*int64(credit))
		credit = 0
	}
	g.credit.Set(int32(credit))
}
