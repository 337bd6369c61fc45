package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// An explanation turns a census into findings. Of many that arose in the same code it keeps one.
type explanation struct {
	*census
	children map[uint64][]*actor
	seen     map[uint64]bool // digests
	found    []finding.Finding
}

func (e *explanation) isNew(digest uint64) bool {
	seen := e.seen[digest]
	e.seen[digest] = true
	return !seen
}

// digest stands for the places at which r is held and wanted.
//
//go:norace
func (r *record) digest() (digest uint64) {
	places := map[uint64]bool{}
	for i, k := range [...]*link[hold]{r.holds.first, r.waiters.first} {
		for ; k != nil; k = k.next {
			places[k.item.stack.hash(len(stack{}))+uint64(i)] = true
		}
	}
	for place := range places {
		digest += place
	}
	return digest
}

// kindOf returns the kind of a hang, or 0 if there is nothing new to say.
//
//go:norace
func (e *explanation) kindOf(hang []*jam) (kind finding.Kind) {
	fresh, told := false, false
	for _, j := range hang {
		fresh, told = fresh || j.siege.late && !j.siege.told, told || j.siege.told
		if j.siege.late || e.asleep && limit > 0 { // then every wait will outlast the limit
			kind = finding.LongWait
		}
	}
	switch last := hang[len(hang)-1]; {
	case !fresh && (told || !e.final):
		return 0
	case kind == 0:
		return finding.Stuck
	case last.waiters.first != nil && last.waiters.first.item.rcu:
		return finding.Stall
	}
	return kind
}

//go:norace
func (e *explanation) addHang(hang []*jam) {
	f := finding.Finding{Kind: e.kindOf(hang)}
	var members []*actor
	var unlike []*jam
	digest, digests := uint64(f.Kind), map[uint64]bool{}
	for _, j := range hang {
		j.siege.told = j.siege.told || f.Kind != 0 && j.siege.late
		for _, k := range [...]*link[hold]{j.holds.first, j.waiters.first} {
			for ; k != nil; k = k.next {
				k.item.told = k.item.told || f.Kind != 0
				members = append(members, e.byID[k.item.goroutine])
			}
		}
		if d := j.digest(); j.cause || !digests[d] {
			digest, digests[d], unlike = digest+d, true, append(unlike, j)
		}
	}
	relatives := e.claim(members, f.Kind != 0)
	if f.Kind == 0 || !e.isNew(digest) {
		return
	}
	holders, jammed := map[uint64]bool{}, map[*record]bool{}
	for _, j := range hang {
		jammed[j.record] = true
	}
	for _, j := range unlike {
		for k := j.holds.first; k != nil; k = k.next {
			holders[k.item.goroutine] = !j.counting && (j.holds.size <= depth || k.next == nil)
		}
	}
	for _, j := range unlike {
		f.Steps = e.appendHolders(e.appendWaiters(f.Steps, j, holders, jammed), j)
	}
	f.Steps = append(f.Steps, e.blockedSteps(relatives)...)
	e.found = append(e.found, f)
}

// claim marks the members of a hang. It returns the leaked goroutines without locks that started
// them or that they started, which most likely wait for them.
//
//go:norace
func (e *explanation) claim(members []*actor, told bool) (relatives []*actor) {
	for _, a := range members {
		a.shown, a.told = true, a.told || told && a.stuck
	}
	for i := 0; e.strict && i < len(members); i++ {
		if !members[i].stuck {
			continue
		}
		for _, a := range append([]*actor{e.byID[members[i].lineage[0].parent]}, e.children[members[i].id]...) {
			if a != nil && a.status == leaked && !a.shown && a.wait == nil && !a.owns() {
				a.shown, a.told = true, a.told || told
				members, relatives = append(members, a), append(relatives, a)
			}
		}
	}
	return relatives
}

// appendWaiters shows one waiter for each place, the oldest first, and all that are among the
// holders. One that is stuck comes with its other locks.
//
//go:norace
func (e *explanation) appendWaiters(steps []finding.Step, j *jam, holders map[uint64]bool, jammed map[*record]bool) []finding.Step {
	shown, waiters := map[uint64]int{}, oldestFirst(j.waiters)
	for _, h := range waiters {
		place := h.stack.hash(len(h.stack))
		if at := shown[place]; at > 0 && !holders[h.goroutine] {
			steps[at-1].Others++
			continue
		}
		for i, a := 0, e.byID[h.goroutine]; a.stuck && i < len(a.holds); i++ {
			if other := a.holds[len(a.holds)-1-i]; !jammed[other.record] && other.isOwn() {
				steps = append(steps, e.holdStep(other, false))
			}
		}
		s := h.step(h.role()).resolve()
		s.Cause = j.cause
		steps = append(steps, s)
		shown[place] = len(steps)
	}
	if len(waiters) == 0 && j.siege.gaveUp.place != nil {
		s := step{finding.GaveUp, j.number, j.siege.gaveUp}.resolve()
		s.Cause = j.cause
		steps = append(steps, s)
	}
	return steps
}

//go:norace
func oldestFirst(l list[hold]) []*hold {
	holds, i := make([]*hold, l.size), l.size
	for k := l.first; k != nil; k = k.next {
		i--
		holds[i] = k.item
	}
	return holds
}

// appendHolders shows one holder for each place and each fate.
//
//go:norace
func (e *explanation) appendHolders(steps []finding.Step, j *jam) []finding.Step {
	if j.holds.size == 0 {
		return append(steps, finding.Step{Role: finding.Unheld, Lock: j.number, Cause: j.cause})
	}
	shown := map[uint64]int{}
	for k := j.holds.first; k != nil; k = k.next {
		h := k.item
		if h.rcu && !h.blocks {
			continue
		}
		key := h.stack.hash(len(h.stack)) + digestOf(e.stackOf(e.byID[h.goroutine]))
		if at := shown[key]; at == 0 {
			steps = append(steps, e.holdStep(h, j.cause))
			shown[key] = len(steps)
		} else if steps[at-1].Goroutine != h.goroutine {
			steps[at-1].Others++
		}
	}
	return steps
}

func (c *census) stackOf(a *actor) []uintptr {
	if a.status == gone {
		return nil
	}
	return c.trace(a)
}

func digestOf(pcs []uintptr) (h uint64) {
	for _, pc := range pcs {
		h = mix(h, pc)
	}
	return h
}

//go:norace
func (e *explanation) holdStep(h *hold, cause bool) finding.Step {
	s := h.step(h.role()).resolve()
	s.Cause, s.Now = cause, e.whereabouts(e.byID[h.goroutine])
	return s
}

func (c *census) whereabouts(a *actor) finding.Whereabouts {
	if a.status == gone {
		return finding.Whereabouts{Ended: true}
	}
	return finding.Whereabouts{State: a.state, ForGood: a.stuck, Stack: finding.StackOf(c.trace(a)).Without(finding.Frame.InRuntime)}
}

// addHolder reports a leaked goroutine whose locks nobody wants yet.
//
//go:norace
func (e *explanation) addHolder(a *actor) {
	told, digest := a.told, digestOf(e.trace(a))
	relatives := e.claim([]*actor{a}, true)
	if told || !e.isNew(digest) {
		return
	}
	f := finding.Finding{Kind: finding.Stuck}
	for i := len(a.holds) - 1; i >= 0; i-- {
		if a.holds[i].isOwn() {
			f.Steps = append(f.Steps, e.holdStep(a.holds[i], true))
		}
	}
	f.Steps = append(f.Steps, e.blockedSteps(relatives)...)
	e.found = append(e.found, f)
}

// blockedSteps returns Blocked and Started for each place at which some of the actors are.
func (e *explanation) blockedSteps(actors []*actor) (steps []finding.Step) {
	shown := map[uint64]int{}
	for _, a := range actors {
		key := mix(digestOf(e.trace(a)), a.startedAt)
		if at := shown[key]; at > 0 {
			steps[at-1].Others++
			continue
		}
		now := e.whereabouts(a)
		steps = append(steps, finding.Step{Role: finding.Blocked, Goroutine: a.id, Stack: now.Stack, Now: finding.Whereabouts{State: now.State, ForGood: true}})
		shown[key] = len(steps)
		if a.id != mainGoroutine {
			steps = append(steps, finding.Step{Role: finding.Started, Goroutine: a.id, Stack: finding.StackOf([]uintptr{a.startedAt, 0})})
		}
	}
	return steps
}

const mainGoroutine = 1

// addLeaks reports the leaked goroutines that are in no hang. A main function that ends in an
// empty select is no leak.
func (e *explanation) addLeaks() {
	var leaks []*actor
	for _, a := range e.actors {
		if a.status == leaked && !a.shown && !a.told && (a.id != mainGoroutine || a.state != "select (no cases)") {
			a.told, leaks = true, append(leaks, a)
		}
	}
	for _, s := range e.blockedSteps(leaks) {
		if s.Role == finding.Blocked {
			e.found = append(e.found, finding.Finding{Kind: finding.Leak})
		}
		f := &e.found[len(e.found)-1]
		f.Steps = append(f.Steps, s)
	}
}

// addAbandoned reports the locks of goroutines that have ended. One may have an heir, though: a
// goroutine that it started with the lock held, and that is not stuck.
//
//go:norace
func (e *explanation) addAbandoned() {
	inherited := map[*hold]bool{}
	for _, a := range e.actors {
		for _, h := range e.inheritance(a) {
			inherited[h] = inherited[h] || !a.stuck && a.status != ending
		}
	}
	for _, a := range e.actors {
		for _, h := range a.holds {
			if a.status == gone && !h.told && !inherited[h] && h.isOwn() {
				e.addLeft(h.step(finding.Holds))
			}
		}
	}
	for _, s := range e.collected {
		if a := e.byID[s.goroutine]; a == nil || a.status == gone {
			e.addLeft(s)
		}
	}
}

//go:norace
func (e *explanation) addLeft(s step) {
	s.place.stack.place(nearCalls).unowned = true // or all later locks of its goroutine would seem to follow it
	if e.isNew(s.place.stack.hash(len(stack{}))) {
		held := s.resolve()
		held.Cause, held.Now.Ended = true, true
		e.found = append(e.found, finding.Finding{Kind: finding.Abandoned, Steps: []finding.Step{held}})
	}
}
