package detect

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
)

// When to take a census of goroutines: when a wait passes the limit, once in each limit while a
// hold lasts as long, and at the end.

// A duration is in nanoseconds.
type duration = int64

// settling is how long goroutines get, at the end, to reach the place where they are stuck.
const settling = 30 * millisecond

var (
	// surveying is held by the watcher during a tick, and for good by whoever ends the program.
	surveying atomic.Uint32

	nextTick, nextSurvey int64  // by the real clock
	surveySerial         uint64 // lastSerial when nextSurvey was set
)

// setTimer has nothing to do, as the watcher always ticks.
func setTimer(duration) {}

// sleep sets when the watcher runs next.
func sleep() {
	gap := defaultLimit
	if limit > 0 {
		gap = nextTick - runtime.LockProbeNow()
	}
	if Strict {
		gap = min(gap, sendEvery)
	}
	runtime.LockProbeTickIn(gap)
}

func onTick() {
	if !surveying.CompareAndSwap(0, 1) {
		return
	}
	if now := runtime.LockProbeNow(); limit > 0 && now >= nextTick {
		late, due := len(tick()) > 0, now >= nextSurvey
		if late || due && (Strict || hasOldHold()) {
			survey(census{})
		}
		nextTick = now + period()
		if due { // a tenth of the time at most
			nextSurvey, surveySerial = now+max(limit, 10*(runtime.LockProbeNow()-now)), lastSerial
		}
	}
	if !runtime.LockProbeCounting() {
		sendNestings()
	}
	sleep()
	surveying.Store(0)
}

func hasOldHold() (old bool) {
	guard.Lock()
	for i := range byGoroutine {
		for k := byGoroutine[i].first; k != nil && !old; k = k.next {
			old = k.item.serial <= surveySerial && !k.item.told
		}
	}
	guard.Unlock()
	return old
}

func onEnd(how runtime.LockProbeEnding, code int32) {
	runtime.LockProbeG().Random = 0
	if sink.Board != nil {
		atomic.Xadd64(&sink.Board.Ending, 1)
		defer atomic.Xadd64(&sink.Board.Ended, 1)
	}
	for !surveying.CompareAndSwap(0, 1) {
		runtime.LockProbeSleep(millisecond)
	}
	end, soon := runtime.LockProbeNow()+settling, int64(0)
	if Strict {
		soon = end
	}
	for runtime.LockProbeBusy(soon) && runtime.LockProbeNow() < end {
		runtime.LockProbeSleep(millisecond / 10)
	}
	survey(census{final: true, asleep: how == runtime.LockProbeAsleep})
	sendNestings()
	if sink.Missed() {
		sink.Print("schedsync: this process could not deliver its findings to the command\n")
		if code == 0 {
			runtime.LockProbeExit(1)
		}
	}
}

// A surveyor takes one census.
type surveyor struct {
	census
	searched bool // for leaks
	done     bool
	found    []finding.Finding

	goroutines map[*actor]runtime.LockProbeActor
	stacks     map[*actor][]uintptr
}

// survey pays for a garbage collection only if that could show something.
func survey(c census) {
	for _, search := range [...]bool{false, true} {
		s := &surveyor{census: c, searched: search}
		runtime.LockProbeCensus(search, s.look)
		for _, f := range s.found {
			send(f)
		}
		if s.done {
			return
		}
	}
}

// look needs no guard: the world does not stop while anybody holds that.
func (s *surveyor) look(all []runtime.LockProbeActor) {
	s.goroutines, s.stacks = map[*actor]runtime.LockProbeActor{}, map[*actor][]uintptr{}
	s.trace, s.strict, s.collected = s.stackOf, Strict, collectedHolds()
	for _, g := range all {
		doing, state := g.Status(0)
		a := &actor{status: status(doing), state: state, told: g.Own().Told}
		a.id, a.startedAt = g.Identity()
		for i := range a.lineage {
			a.lineage[i] = birth{g.Own().Lineage[i].Parent, g.Own().Lineage[i].Born}
		}
		if a.status == blocked && s.asleep {
			a.status = leaked
		}
		s.actors, s.goroutines[a] = append(s.actors, a), g
	}
	s.attachHolds()
	s.done = s.searched || !s.hasSuspect()
	if !s.done {
		return
	}
	s.found = s.explain()
	for a, g := range s.goroutines {
		g.Own().Told = a.told
	}
}

func (s *surveyor) stackOf(a *actor) []uintptr {
	if s.stacks[a] == nil {
		s.stacks[a] = make([]uintptr, 40)
		s.goroutines[a].Stack(s.stacks[a])
	}
	return s.stacks[a]
}
