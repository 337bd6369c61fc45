// Package ranking turns the probe's sites into a row for each type and field, with advice.
package ranking

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

// A Ranking has the locks of a run, those with the most waiting first.
type Ranking struct{ rows []*row }

// A row sums up the locks that have one name.
type row struct {
	lock      locknames.Lock
	family    family
	processes map[*inbox.Process]bool
	running   time.Duration // of those

	acquisitions, contended, reads, overlapped uint64
	waits, holds                               spread
	places                                     map[place]*totals
}

// A family says whose algorithm a lock has.
type family uint8

const (
	ofSync family = iota
	ofOnce        // the Mutex inside a sync.Once, which the library has too
	ofLibrary
)

// A place is a call that acquires.
type place struct {
	Function, File string
	Line           int
}

type totals struct{ waited, held time.Duration }

// New ranks sites, each of which acquires the lock at its index.
func New(sites []*inbox.Site, locks []locknames.Lock) Ranking {
	type key struct {
		lock    locknames.Lock
		library bool // a field of interface type may hold locks of both families
	}
	rows := map[key]*row{}
	for i, s := range sites {
		k := key{locks[i], familyOf(s.Stack) == ofLibrary}
		if rows[k] == nil {
			rows[k] = &row{lock: locks[i], places: map[place]*totals{}, processes: map[*inbox.Process]bool{}}
		}
		rows[k].add(s)
	}
	for k, r := range rows {
		if k.library && rows[key{k.lock, false}] != nil {
			r.lock.Name += " (schedsync)"
		}
	}
	return Ranking{slices.SortedFunc(maps.Values(rows), func(a, b *row) int {
		return cmp.Or(cmp.Compare(b.waits.total, a.waits.total), cmp.Compare(b.acquisitions, a.acquisitions),
			strings.Compare(a.lock.Name, b.lock.Name), strings.Compare(a.lock.Package, b.lock.Package))
	})}
}

func (r *row) add(s *inbox.Site) {
	if !r.processes[s.Process] {
		r.processes[s.Process] = true
		r.running += s.Process.Running
	}
	r.acquisitions += s.Acquisitions
	r.contended += s.Contended
	r.reads += s.Shared * s.Acquisitions
	r.overlapped += s.Overlapped
	r.waits.add(&s.Waits, s.Waited, s.LongestWait)
	r.holds.add(&s.Holds, s.Held, s.LongestHold)

	outside, at := locknames.Trim(s.Stack), place{Function: "(unknown)"}
	r.family = max(r.family, familyOf(s.Stack))
	if len(outside) > 0 {
		at = place{outside[0].Function, outside[0].File, outside[0].Line}
	}
	t := cmp.Or(r.places[at], new(totals))
	t.waited += time.Duration(s.Waited)
	t.held += time.Duration(s.Held)
	r.places[at] = t
}

// familyOf looks at the frames inside a lock.
func familyOf(stack []locknames.Frame) family {
	inside := stack[:len(stack)-len(locknames.Trim(stack))]
	for _, f := range inside {
		if strings.HasPrefix(f.Function, "sync.(*Once)") {
			return ofOnce
		}
	}
	if len(inside) > 0 && strings.HasPrefix(inside[0].Function, imports.Library) {
		return ofLibrary
	}
	return ofSync
}

// A share is a place, and its part of a row's time.
type share struct {
	place
	Time time.Duration
}

// longest returns up to n places that have the most of some time.
func (r *row) longest(n int, of func(*totals) time.Duration) (shares []share) {
	for at, t := range r.places {
		if of(t) > 0 {
			shares = append(shares, share{at, of(t)})
		}
	}
	slices.SortFunc(shares, func(a, b share) int {
		return cmp.Or(cmp.Compare(b.Time, a.Time), strings.Compare(a.File, b.File), a.Line-b.Line)
	})
	return shares[:min(n, len(shares))]
}

func waiting(t *totals) time.Duration { return t.waited }
func holding(t *totals) time.Duration { return t.held }

// A spread is a distribution of durations.
type spread struct {
	buckets        layout.Histogram
	count          uint64
	total, longest time.Duration
}

func (s *spread) add(h *layout.Histogram, total, longest uint64) {
	for i, n := range h {
		s.buckets[i] += n
		s.count += n
	}
	s.total += time.Duration(total)
	s.longest = max(s.longest, time.Duration(longest))
}

// percentile returns the middle of the bucket that has the p'th, or 0 if s is empty.
func (s *spread) percentile(p float64) time.Duration {
	var seen uint64
	for i, n := range s.buckets {
		if seen += n; n > 0 && float64(seen) >= p/100*float64(s.count) {
			return min(time.Duration(layout.Floor(i)+layout.Floor(i+1))/2, s.longest)
		}
	}
	return 0
}
