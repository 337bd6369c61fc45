package reports

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Report is one cause.
type Report struct {
	cases []*instance // at different places; the first is shown in full
}

// Key identifies the cause.
func (r Report) Key() string { return r.cases[0].key() }

// Keys returns the Key that each of its findings would have alone.
func (r Report) Keys() (keys []string) {
	for _, c := range r.cases {
		keys = append(keys, c.key())
	}
	return keys
}

// IsHang reports whether goroutines were stuck, or past the limit.
func (r Report) IsHang() bool { return r.cases[0].Kind.IsHang() || r.cases[0].Kind == finding.Leak }

// A Result is what a Set has to show.
type Result struct {
	Reports []Report
	// Ignored and Standard count the reports that are left out.
	Ignored, Standard int
	// StandardHang says that one of the latter is a wait past the limit.
	StandardHang bool

	// The caller fills in the rest: how many findings never arrived, and the seed of -shake, if any.
	Lost uint64
	Seed *uint64
}

// Result returns the reports so far.
func (s *Set) Result() (result Result) {
	shown, ignored, standard := map[string][]*instance{}, map[string]bool{}, map[string]bool{}
	successors := s.successors()
	for _, c := range s.cases {
		whole := cmp.Or(successors[c], c)
		switch key, accepted := whole.key(), s.Ignore.accepts(c); {
		case whole.standard && c.standard && !s.ShowStandard:
			standard[key] = true
			result.StandardHang = result.StandardHang || c.Kind == finding.LongWait
		case accepted || s.Ignore.accepts(whole):
			ignored[key] = true
		default:
			shown[key] = append(shown[key], c)
		}
	}
	var all []Report
	for _, key := range slices.Sorted(maps.Keys(shown)) {
		all = append(all, newReport(key, shown[key]))
		delete(ignored, key)
		delete(standard, key)
	}
	result.Ignored, result.Standard = len(ignored), len(standard)
	slices.SortStableFunc(all, func(a, b Report) int { return len(a.cases[0].subjects) - len(b.cases[0].subjects) })
	for _, r := range all {
		if !result.fold(r) {
			result.Reports = append(result.Reports, r)
		}
	}
	return result
}

// successors maps a hang to a later one that has found its chain to go further.
func (s *Set) successors() map[*instance]*instance {
	type value struct {
		process string
		lock    uint64
	}
	successors, latest := map[*instance]*instance{}, map[value]*instance{}
	for _, c := range slices.Backward(s.cases) {
		if !c.Kind.IsHang() {
			continue
		}
		for _, step := range c.Steps {
			if later := latest[value{c.process, step.Lock}]; later != nil && step.Cause {
				successors[c] = later
			}
		}
		for _, step := range c.Steps {
			if step.Role.IsWait() {
				latest[value{c.process, step.Lock}] = cmp.Or(successors[c], c)
			}
		}
	}
	return successors
}

// newReport keeps one case for each set of places. The first is one that has the report's own key,
// and is the surest and the shortest.
func newReport(key string, cases []*instance) (r Report) {
	ranks := map[*instance]int{}
	for _, c := range cases {
		ranks[c] = len(c.Steps)
		if c.ByType || c.Kind == finding.Stuck {
			ranks[c] += 1 << 24
		}
		if c.key() != key {
			ranks[c] += 1 << 25
		}
	}
	slices.SortStableFunc(cases, func(a, b *instance) int { return ranks[a] - ranks[b] })
	seen := map[string]bool{}
	for _, c := range cases {
		places := strings.Join(slices.Compact(slices.Sorted(slices.Values(c.places()))), "\n")
		if !seen[places] {
			seen[places], r.cases = true, append(r.cases, c)
		}
	}
	return r
}

// fold adds r to a report of a shorter cycle, if r only takes a detour from that. It never folds
// into a report that is left out or is less sure, so accepting one hides no other.
func (result *Result) fold(r Report) bool {
	long := r.cases[0]
	for i := 0; i < len(result.Reports) && long.Kind == finding.Cycle; i++ {
		short := &result.Reports[i]
		first := short.cases[0]
		within := !slices.ContainsFunc(first.subjects, func(l locknames.Lock) bool { return !slices.Contains(long.subjects, l) })
		if first.Kind == finding.Cycle && (long.ByType || !first.ByType) && within && shareStep(short.cases, r.cases) {
			short.cases = append(short.cases, r.cases...)
			return true
		}
	}
	return false
}

// shareStep reports whether two sets of cycles both go from one lock straight to another.
func shareStep(a, b []*instance) bool {
	steps := map[[2]locknames.Lock]bool{}
	for _, c := range b {
		for pair := range slices.Chunk(c.Steps, 2) {
			steps[c.edge(pair)] = true
		}
	}
	for _, c := range a {
		for pair := range slices.Chunk(c.Steps, 2) {
			if steps[c.edge(pair)] {
				return true
			}
		}
	}
	return false
}

func (c *instance) edge(pair []finding.Step) [2]locknames.Lock {
	return [2]locknames.Lock{c.locks[pair[0].Lock], c.locks[pair[len(pair)-1].Lock]}
}
