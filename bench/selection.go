package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"
)

// A selection is the part of a suite to measure, and for how long.
type selection struct {
	suite      suite
	cells      []cell
	contenders []contender // with the peers last
	rounds     int
	window     time.Duration
}

// A filter narrows suites down. A nil pattern matches everything, and a zero
// window keeps each suite's own.
type filter struct {
	cells, locks *regexp.Regexp
	rounds       int
	window       time.Duration
}

// apply returns what f selects of each suite, leaving out those in which
// nothing matches. It is an error if that leaves none.
func (f filter) apply(from []suite) ([]selection, error) {
	var sels []selection
	var err error
	for _, s := range from {
		var sel selection
		if sel, err = f.narrow(s); err == nil {
			sels = append(sels, sel)
		}
	}
	if len(sels) == 0 {
		return nil, err
	}
	return sels, nil
}

func (f filter) narrow(s suite) (selection, error) {
	cells := matching(s.cells, f.cells)
	if len(cells) == 0 {
		return selection{}, fmt.Errorf("-cells %q matches none of %v", f.cells, s.cells)
	}
	if all := s.everyone(); len(matching(all, f.locks)) == 0 {
		return selection{}, fmt.Errorf("-locks %q matches none of %v", f.locks, all)
	}
	return selection{
		suite:      s,
		cells:      cells,
		contenders: slices.Concat(matching(s.contenders, f.locks), s.peers),
		rounds:     f.rounds,
		window:     cmp.Or(f.window, s.window, defaultWindow),
	}, nil
}

// matching returns the items whose names match re, or all if re is nil.
func matching[T fmt.Stringer](items []T, re *regexp.Regexp) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool {
		return re != nil && !re.MatchString(item.String())
	})
}
