package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A Nesting is a request for a lock of one type, under locks of others.
type Nesting struct {
	Held   []Use // the outermost first
	Wanted Use
}

// A Use is one call for a type of lock.
type Use struct {
	Type int // from 0; the caller's own numbers, without gaps
	Call int // from 0; the same
	How  finding.How
}

// CyclesOfTypes applies the rules for locks to their types, as Linux's lockdep does. It returns the
// Calls of each cycle, the held and the wanted in turn. Locks of one type imply no order among
// themselves, and an outer lock of one type counts as the same lock.
func CyclesOfTypes(nestings []Nesting) (cycles [][]int) {
	guard.Lock()
	defer guard.Unlock()
	records, calls := map[int]*record{}, map[int]*place{}
	holdOf := func(u Use) *hold {
		if records[u.Type] == nil {
			records[u.Type] = &record{number: uint64(u.Type) + 1}
		}
		if calls[u.Call] == nil {
			calls[u.Call] = &place{number: uint64(u.Call)}
		}
		r := records[u.Type]
		r.written = r.written || u.How&(finding.Shared|finding.Contested) != finding.Shared
		return &hold{site: site{how: u.How}, record: r, kept: calls[u.Call]}
	}
	all := make([][]*hold, len(nestings))
	for i, n := range nestings { // first, so that it is known which types are written
		for _, u := range n.Held {
			all[i] = append(all[i], holdOf(u))
		}
		all[i] = append(all[i], holdOf(n.Wanted))
	}
	var found []sighting
	for _, holds := range all {
		found = addNesting(holds[:len(holds)-1], holds[len(holds)-1], found)
	}
	for _, r := range records {
		r.clear()
	}
	for _, s := range found {
		var cycle []int
		for _, step := range s.steps {
			cycle = append(cycle, int(step.place.number))
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}
