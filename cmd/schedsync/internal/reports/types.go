package reports

import (
	"slices"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/detect"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// AddNestings adds the cycles among types of lock. It leaves out the calls whose lock has no sure
// name, and holds that their own goroutines do not release.
func (s *Set) AddNestings(nestings []inbox.Nesting, source Source) {
	t := typing{source: source, locks: map[*inbox.Place]locknames.Lock{}, types: map[locknames.Lock]int{}}
	// Naming is slow, and most calls are the standard library's own. Those matter only if it calls
	// back under a lock.
	t.name(slices.DeleteFunc(slices.Clone(nestings), t.isStandard))
	if s.ShowStandard || slices.ContainsFunc(nestings, t.callsBack) {
		t.name(nestings)
	}
	var typed []detect.Nesting
	for _, n := range nestings {
		if wanted, ok := t.use(n[len(n)-1]); ok {
			typed = append(typed, detect.Nesting{Held: t.held(n), Wanted: wanted})
		}
	}
	for _, cycle := range detect.CyclesOfTypes(typed) {
		s.add(t.instance(cycle), source)
	}
}

// A typing numbers the types of lock, and the calls.
type typing struct {
	source Source
	locks  map[*inbox.Place]locknames.Lock
	types  map[locknames.Lock]int
	calls  []inbox.Use
}

func (t *typing) isOwn(u inbox.Use) bool {
	outside := locknames.Trim(u.Stack.Frames)
	return len(outside) > 0 && t.source.Function(outside[0]).Origin != locknames.Standard
}

func (t *typing) isStandard(n inbox.Nesting) bool { return !slices.ContainsFunc(n, t.isOwn) }

func (t *typing) callsBack(n inbox.Nesting) bool {
	return t.isOwn(n[len(n)-1]) && slices.ContainsFunc(n, func(u inbox.Use) bool { return !t.isOwn(u) })
}

func (t *typing) name(nestings []inbox.Nesting) {
	var places []*inbox.Place
	var stacks [][]finding.Frame
	for _, n := range nestings {
		for _, u := range n {
			if _, named := t.locks[u.Place]; !named {
				t.locks[u.Place] = locknames.Lock{}
				places, stacks = append(places, u.Place), append(stacks, u.Stack.Frames)
			}
		}
	}
	for i, lock := range t.source.Names(stacks) {
		t.locks[places[i]] = lock
	}
}

func (t *typing) use(u inbox.Use) (_ detect.Use, ok bool) {
	lock := t.locks[u.Place]
	if _, seen := t.types[lock]; !seen {
		t.types[lock] = len(t.types)
	}
	t.calls = append(t.calls, u)
	return detect.Use{Type: t.types[lock], Call: len(t.calls) - 1, How: u.How}, lock.Known
}

func (t *typing) held(n inbox.Nesting) (held []detect.Use) {
	for _, u := range n[:len(n)-1] {
		if use, ok := t.use(u); ok && !u.Unowned {
			held = append(held, use)
		}
	}
	return held
}

func (t *typing) instance(cycle []int) *instance {
	c := &instance{Finding: finding.Finding{Kind: finding.Cycle, ByType: true}, locks: map[uint64]locknames.Lock{}}
	for i, call := range cycle {
		u := t.calls[call]
		number := uint64(t.types[t.locks[u.Place]]) + 1
		c.locks[number] = t.locks[u.Place]
		c.Steps = append(c.Steps, finding.Step{
			Role: [...]finding.Role{finding.Took, finding.Asked}[i%2], Goroutine: u.Goroutine,
			Stack: u.Stack, Lock: number, Shared: u.How&finding.Shared != 0,
		})
	}
	return c
}
