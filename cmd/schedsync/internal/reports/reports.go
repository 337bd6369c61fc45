// Package reports turns findings into one report for each cause, and writes those as text, JSON
// or SARIF.
//
// Findings have one cause if they are of one kind and their locks have the same names,
// whichever values of those types they involve and wherever they were called from. Of a hang,
// only the locks at the end of its chain count, and the three kinds of hang count as one.
package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// Source is what is known of a program's source. A *locknames.Resolver is one.
type Source interface {
	Names(stacks [][]finding.Frame) []locknames.Lock
	Function(finding.Frame) locknames.Lock
}

// A Set gathers findings.
type Set struct {
	// Ignore lists the reports that the user has accepted. It may be nil.
	Ignore *IgnoreList
	// ShowStandard keeps reports that stay within the standard library.
	ShowStandard bool
	// Strict keeps those of them in which a call of the user's hangs.
	Strict bool

	cases []*instance
}

// An instance is a finding whose locks have names, and whose stacks begin outside them.
type instance struct {
	finding.Finding
	process  string
	locks    map[uint64]locknames.Lock
	subjects []locknames.Lock // what its cause is known by, sorted: locks, or else a function
	standard bool
}

// Add adds findings.
func (s *Set) Add(found []inbox.Finding, source Source) {
	var stacks [][]finding.Frame
	for _, f := range found {
		for _, step := range f.Steps {
			if isCall(step) {
				stacks = append(stacks, step.Stack.Frames)
			}
		}
	}
	names := source.Names(stacks)
	for _, f := range found {
		c := &instance{Finding: f.Finding, process: f.Process}
		var consistent bool
		if names, consistent = c.name(names); consistent || c.Kind != finding.GroupWait {
			s.add(c, source)
		}
	}
}

// isCall reports whether a step is a call of its lock.
func isCall(s finding.Step) bool { return s.Lock != 0 && s.Role != finding.Unheld }

// name takes a name for each call, and returns the rest. One value may be reached under several
// names, and its best then stands for all.
func (c *instance) name(names []locknames.Lock) (rest []locknames.Lock, consistent bool) {
	c.locks, consistent = map[uint64]locknames.Lock{}, true
	for _, step := range c.Steps {
		if !isCall(step) {
			continue
		}
		old, seen := c.locks[step.Lock]
		consistent = consistent && (!old.Known || !names[0].Known || old == names[0])
		if !seen || better(names[0], old) {
			c.locks[step.Lock] = names[0]
		}
		names = names[1:]
	}
	return names, consistent
}

func (s *Set) add(c *instance, source Source) {
	c.Steps, c.standard = slices.Clone(c.Steps), true
	for i := range c.Steps {
		step := &c.Steps[i]
		if step.Role != finding.Blocked {
			step.Stack.Frames = locknames.Trim(step.Stack.Frames)
		}
		if lock, ok := c.locks[step.Lock]; ok {
			step.Name, c.standard = lock.Name, c.standard && isStandard(lock)
			if step.Cause || !c.Kind.IsHang() {
				c.subjects = append(c.subjects, lock)
			}
		}
	}
	if len(c.locks) == 0 {
		c.subjects = []locknames.Lock{c.function(source)}
	}
	// A cause in the standard library would stand for every hang behind any such lock.
	if own := slices.DeleteFunc(c.contested(), isStandard); len(own) > 0 && len(slices.DeleteFunc(slices.Clone(c.subjects), isStandard)) == 0 {
		c.subjects = own
	}
	c.subjects = sorted(c.subjects)
	c.standard = c.standard && !c.LeavesLibrary(s.Strict, func(f finding.Frame) bool { return isStandard(source.Function(f)) })
	s.cases = append(s.cases, c)
}

func isStandard(l locknames.Lock) bool { return l.Origin == locknames.Standard }

// function returns the innermost function of a goroutine that is the user's, or else a dependency's.
func (c *instance) function(source Source) locknames.Lock {
	best := locknames.Lock{Name: "unknown", Origin: locknames.Standard + 1}
	for _, step := range c.Steps {
		for _, f := range locknames.Trim(step.Stack.Frames) {
			if function := source.Function(f); function.Origin < best.Origin {
				best = function
			}
		}
		if best.Origin < locknames.Standard {
			break
		}
	}
	return best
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

func sorted(locks []locknames.Lock) []locknames.Lock {
	return slices.Compact(slices.SortedFunc(slices.Values(locks), compareLocks))
}

// key identifies the cause.
func (c *instance) key() string {
	key := c.Kind.String()
	if c.Kind.IsHang() {
		key = finding.LongWait.String()
	}
	for _, l := range c.subjects {
		key += "\n" + l.Package + " " + l.Name
	}
	return key
}

// places returns the lines of its steps.
func (c *instance) places() (places []string) {
	for _, step := range c.Steps {
		if frames := step.Stack.Frames; len(frames) > 0 {
			places = append(places, fmt.Sprintf("%s:%d", frames[0].File, frames[0].Line))
		}
	}
	return places
}
