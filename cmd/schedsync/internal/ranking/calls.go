package ranking

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// A place is a line of the real caller: the one outside any wrapper.
type place struct {
	Function, File string
	Line           int
}

func placeOf(stack []locknames.Frame, caller int, short func(locknames.Frame) string) place {
	if caller >= len(stack) {
		return place{Function: "(unknown)"}
	}
	f := stack[caller]
	return place{short(f), f.File, f.Line}
}

func (p place) compare(other place) int {
	return cmp.Or(strings.Compare(p.File, other.File), p.Line-other.Line, strings.Compare(p.Function, other.Function))
}

// A call sums up the entries of one place.
type call struct {
	place
	times
	tally    tally
	heaviest *entry // with the most time
}

func (t times) sum() time.Duration { return t.waited + t.held + t.caused }

// callsOf puts those first that caused the most waiting.
func callsOf(entries []*entry) []*call {
	calls := map[place]*call{}
	for _, e := range entries {
		c := calls[e.at]
		if c == nil {
			c = &call{place: e.at, heaviest: e}
			calls[e.at] = c
		}
		c.times = times{c.waited + e.waited, c.held + e.held, c.caused + e.caused}
		if c.tally.add(&e.tally); e.sum() > c.heaviest.sum() {
			c.heaviest = e
		}
	}
	return slices.SortedFunc(maps.Values(calls), func(a, b *call) int {
		if order := cmp.Or(cmp.Compare(b.caused, a.caused), cmp.Compare(b.sum(), a.sum())); order != 0 {
			return order
		}
		return a.compare(b.place)
	})
}

// A share is a place, and its part of a row's time.
type share struct {
	place
	Time time.Duration
}

// longest returns up to n places that have the most of some time.
func (r *row) longest(n int, of func(times) time.Duration) (shares []share) {
	for _, c := range r.calls {
		if of(c.times) > 0 {
			shares = append(shares, share{c.place, of(c.times)})
		}
	}
	slices.SortStableFunc(shares, func(a, b share) int { return cmp.Compare(b.Time, a.Time) })
	return shares[:min(n, len(shares))]
}

// keysOf returns the keys that were waited for, the longest first.
func keysOf(entries []*entry) []inbox.Key {
	keys := map[string]inbox.Key{}
	add := func(k inbox.Key) {
		if old := keys[k.Text]; k.Text != "" && k.Waits > 0 {
			keys[k.Text] = inbox.Key{Text: k.Text, Waits: old.Waits + k.Waits, Waited: old.Waited + k.Waited}
		}
	}
	for _, e := range entries {
		for _, k := range e.Keys {
			add(k)
		}
		for _, o := range e.Ongoing {
			add(inbox.Key{Text: o.Key, Waits: 1, Waited: o.Age})
		}
	}
	return slices.SortedFunc(maps.Values(keys), func(a, b inbox.Key) int {
		return cmp.Or(cmp.Compare(b.Waited, a.Waited), strings.Compare(a.Text, b.Text))
	})
}

// frames returns the stack from the call into the lock outwards, less what the compiler made.
func (e *entry) frames() []locknames.Frame {
	return slices.DeleteFunc(slices.Clone(locknames.Trim(e.Stack.Frames)), locknames.Frame.Generated)
}
