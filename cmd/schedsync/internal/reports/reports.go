// Package reports turns the probe's findings into one report for each cause.
//
// Findings have one cause if they are of one kind and their locks have the same names,
// whichever values of those types they involve and wherever they were called from.
package reports

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/detect"
)

// kindNames are the kinds as the ignore file and JSON spell them.
var kindNames = map[detect.Kind]string{
	detect.Cycle:    "cycle",
	detect.Reread:   "recursive-read",
	detect.LongWait: "long-wait",
	detect.Stall:    "stalled-grace-period",
}

// IsHang reports whether a kind says that the program is stuck now.
func IsHang(k detect.Kind) bool { return k == detect.LongWait || k == detect.Stall }

// A Report is one cause.
type Report struct {
	kind  detect.Kind
	locks []locknames.Lock // each once, sorted
	cases [][]call         // at different places; the first is shown in full
}

// A call is a request for a named lock. Its stack begins outside the lock.
type call struct {
	inbox.Call
	lock locknames.Lock
}

// IsHang reports whether the program was stuck.
func (r Report) IsHang() bool { return IsHang(r.kind) }

// Key identifies the cause.
func (r Report) Key() string {
	key := kindNames[r.kind]
	for _, l := range r.locks {
		key += "\n" + l.Package + " " + l.Name
	}
	return key
}

func (r Report) names() (names []string) {
	for _, l := range r.locks {
		names = append(names, l.Name)
	}
	return names
}

func (r Report) isStandard() bool {
	return !slices.ContainsFunc(r.locks, func(l locknames.Lock) bool { return l.Origin != locknames.Standard })
}

// A Set gathers findings.
type Set struct {
	// Ignore lists the reports that the user has accepted. It may be nil.
	Ignore *IgnoreList
	// ShowStandard keeps reports whose locks all belong to the standard library.
	ShowStandard bool

	byKey map[string]*Report
}

// Add adds a finding, whose calls ask for the given locks.
func (s *Set) Add(f inbox.Finding, locks []locknames.Lock) {
	// One value may be reached under several names. Its best stands for all.
	best := map[uint64]locknames.Lock{}
	for i, c := range f.Calls {
		if old, ok := best[c.Lock]; !ok || better(locks[i], old) {
			best[c.Lock] = locks[i]
		}
	}
	var calls []call
	for _, c := range f.Calls {
		c.Stack = locknames.Trim(c.Stack)
		calls = append(calls, call{c, best[c.Lock]})
	}
	r := &Report{kind: f.Kind, locks: slices.Compact(slices.SortedFunc(maps.Values(best), compareLocks))}
	if s.byKey == nil {
		s.byKey = map[string]*Report{}
	}
	r = cmp.Or(s.byKey[r.Key()], r)
	s.byKey[r.Key()] = r
	r.add(calls)
}

// better prefers a real name to a fallback, then the user's to another's, and a field
// or package variable to a function's variable.
func better(a, b locknames.Lock) bool {
	if a.Known != b.Known {
		return a.Known
	}
	return cmp.Or(cmp.Compare(a.Origin, b.Origin), compareLocks(a, b)) < 0
}

func compareLocks(a, b locknames.Lock) int {
	return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Package, b.Package))
}

// add keeps a case unless one has the same places. The shortest comes first.
func (r *Report) add(calls []call) {
	places := func(calls []call) []string {
		var all []string
		for _, c := range calls {
			all = append(all, c.place())
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
	at := slices.IndexFunc(r.cases, func(other []call) bool { return slices.Equal(places(other), places(calls)) })
	if at < 0 {
		r.cases = append(r.cases, calls)
	} else if len(calls) < len(r.cases[at]) {
		r.cases[at] = calls
	}
	slices.SortStableFunc(r.cases, func(a, b []call) int { return len(a) - len(b) })
}

// A Result is what a Set has to show.
type Result struct {
	Reports []Report
	// Ignored and Standard count the reports that are left out.
	Ignored, Standard int
	// StandardHang says that one of the latter is a hang.
	StandardHang bool
}

// Result returns the reports so far.
func (s *Set) Result() (result Result) {
	var all []Report
	for _, key := range slices.Sorted(maps.Keys(s.byKey)) {
		all = append(all, *s.byKey[key])
	}
	slices.SortStableFunc(all, func(a, b Report) int { return len(a.locks) - len(b.locks) })
	for _, r := range all {
		switch {
		case r.isStandard() && !s.ShowStandard:
			result.Standard++
			result.StandardHang = result.StandardHang || r.IsHang()
		case s.Ignore.has(r):
			result.Ignored++
		case !result.fold(r):
			result.Reports = append(result.Reports, r)
		}
	}
	return result
}

// fold adds r to a report of a shorter cycle, if r only takes a detour from that. It
// never folds into a report that is left out, so accepting one hides no other.
func (result *Result) fold(r Report) bool {
	for i := range result.Reports {
		short := &result.Reports[i]
		within := !slices.ContainsFunc(short.locks, func(l locknames.Lock) bool { return !slices.Contains(r.locks, l) })
		if r.kind == detect.Cycle && short.kind == detect.Cycle && within && shareStep(short.cases, r.cases) {
			short.cases = slices.Concat(short.cases, r.cases)
			return true
		}
	}
	return false
}

// shareStep reports whether two sets of cycles both go from one lock straight to another.
func shareStep(a, b [][]call) bool {
	steps := map[[2]locknames.Lock]bool{}
	for _, calls := range a {
		for pair := range slices.Chunk(calls, 2) {
			steps[[2]locknames.Lock{pair[0].lock, pair[len(pair)-1].lock}] = true
		}
	}
	for _, calls := range b {
		for pair := range slices.Chunk(calls, 2) {
			if steps[[2]locknames.Lock{pair[0].lock, pair[len(pair)-1].lock}] {
				return true
			}
		}
	}
	return false
}
