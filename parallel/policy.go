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
	// A piece that is sized by the one before is at most so many times as large.
	growth = 4

	// Sharing loses if a participant is descheduled with a piece. Gains make up for losses, up
	// to maxCredit. Beyond that, loops use half as many participants for restFactor times the loss.
	// They do so too while the partition is under pressure.
	maxCredit  = 2 * longLoop
	restFactor = 16
	// One slow item looks like such a loss. So a rest is no longer than this, unless the partition
	// is under pressure, or the same loop proves faster during the rest.
	shortRest = 2 * time.Millisecond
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
type site struct {
	itemTime prim.Cell[float32]
	toBeat   prim.Cell[float32] // nanoseconds in which the next loop confirms the last one's loss, or 0
}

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

// pieceAfter returns the most units for the piece that follows one of so many, which took so long.
func pieceAfter(elapsed int64, units int) int {
	if growth*elapsed <= int64(mostPiece) {
		return min(growth*units, maxUnits)
	}
	return timeEach(elapsed, units).unitsIn(mostPiece)
}

// startsSmall reports whether pieces must grow from one unit, rather than trust t. The items may
// be far slower than last time, and a context cannot end a piece.
func (l *loop) startsSmall(t unitTime) bool { return t == 0 || l.ctx != nil }

// firstAlone returns the size of the first piece of a loop that is not shared.
func (l *loop) firstAlone(t unitTime) int {
	if l.startsSmall(t) {
		return 1
	}
	return min(max(l.units/8, 1), t.unitsIn(mostPiece))
}

// mostAlone bounds its later pieces, as the items so far may have been the cheap ones. Each
// costs a look at the clock, and a tiny For can afford only three.
func (l *loop) mostAlone() int {
	if l.ctx != nil {
		return (l.units + 7) / 8
	}
	return (l.units + 1) / 2
}

// revised returns the time for a unit, once so many have run alone. A very brief timing is mostly
// overhead, so it cannot show that they are slower than t.
func (t unitTime) revised(elapsed int64, units int) unitTime {
	if elapsed < int64(leastPiece) {
		return faster(t, timeEach(elapsed, units))
	}
	return timeEach(elapsed, units)
}

// A plan says how to share a loop. With more than four fields, it would not stay in registers.
type plan struct {
	width       int  // the participants that it can use, with the leader
	least, most int  // units in a piece
	paced       bool // each participant times its pieces, and revises least and most
}

// A team is how many goroutines are to share a loop, and on what machine.
type team struct {
	width, processors int
	pressed           bool
}

const (
	planBits = 20
	pacedBit = 1 << (3 * planBits)
)

func (p plan) pack() uint64 {
	word := uint64(p.width) | uint64(p.least)<<planBits | uint64(p.most)<<(2*planBits)
	if p.paced {
		word |= pacedBit
	}
	return word
}

func unpack(word uint64) plan {
	const mask = 1<<planBits - 1
	return plan{
		width: int(word & mask), least: int(word >> planBits & mask), most: int(word >> (2 * planBits) & mask),
		paced: word&pacedBit != 0,
	}
}

// plan returns the plan with which each participant starts on l.
func (m team) plan(l *loop, t unitTime) plan {
	if l.startsSmall(t) {
		return plan{width: m.width, least: 1, most: 1, paced: true}
	}
	return plan{width: m.width, least: t.unitsIn(leastPiece), most: t.unitsIn(mostPiece)}
}

// after returns a participant's own plan, once its piece of so many units has taken so long.
func (p plan) after(elapsed int64, units int) plan {
	p.most = pieceAfter(elapsed, units)
	p.least = min(timeEach(elapsed, units).unitsIn(leastPiece), p.most)
	return p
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
	loss          prim.Cell[int32] // that started the latest rest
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
	p := preempt.Current()
	return p.Processors(), p.UnderPressure()
}

// teamFor reports whether to share so many units, and among how many.
func teamFor(units int, t unitTime, now int64, ask machine) (m team, ok bool) {
	work, g := t.times(units), theLedger.Get()
	if units < 2 || work < 2*toll || work+g.seriesAt(now) < worthStarting {
		return m, false
	}
	// A loop takes work/width + toll*(width-1), which is least at about this width.
	m.width = min(int(math.Sqrt(float64(work/toll)+0.25)+0.5), units, maxWidth)
	if now < g.restUntil.Get() && work < longLoop {
		m.width = min(m.width, g.restWidth.Get())
	}
	if m.width < 2 {
		return m, false
	}
	processors, pressed := ask()
	m.processors, m.pressed, m.width = processors, pressed, min(m.width, processors)
	if pressed && work < longLoop {
		m.width = min(m.width, processors/2)
	}
	return m, m.width > 1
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
func (s *site) noteShared(m team, work time.Duration, began, now int64) {
	noteWork(work, began, now)
	g, took := theLedger.Get(), time.Duration(now-began)
	credit := min(time.Duration(g.credit.Get())+max(work-toll-took, -longLoop), maxCredit)
	if loss := -credit; loss > worthStarting {
		rest := restFactor * loss
		if !m.pressed {
			rest = min(rest, shortRest)
			s.toBeat.Set(float32(max(took-loss/2, 0)))
		}
		g.loss.Set(int32(loss))
		g.restWidth.Set(m.width / 2)
		g.rest(now, rest)
		credit = 0
	}
	g.credit.Set(int32(credit))
}

// confirmLoss follows a whole loop of that width. If the site's last one started a short rest, and
// this one, in that rest, has saved half of the loss, then the rest gets its full length.
func (s *site) confirmLoss(width int, began, now int64) {
	toBeat := s.toBeat.Get()
	if toBeat == 0 {
		return
	}
	s.toBeat.Set(0)
	if g := theLedger.Get(); began < g.restUntil.Get() && width <= g.restWidth.Get() && float32(now-began) < toBeat {
		g.rest(now, restFactor*time.Duration(g.loss.Get()))
	}
}

// rest never shortens one that is under way.
func (g *ledger) rest(now int64, d time.Duration) {
	if until := now + int64(d); until > g.restUntil.Get() {
		g.restUntil.Set(until)
	}
}
