package ranking

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
)

// An ongoing is the oldest of the holds, or of the waits, that are under way at one place.
type ongoing struct {
	inbox.Ongoing
	place
	entry  *entry
	others int
}

func ongoingOf(entries []*entry) []ongoing {
	type kind struct {
		place
		process *inbox.Process
		waits   bool
		key     string
	}
	groups := map[kind]ongoing{}
	for _, e := range entries {
		for _, o := range e.Ongoing {
			k := kind{e.at, e.Process, o.Waits, o.Key}
			group, seen := groups[k]
			if seen {
				group.others++
			}
			if !seen || o.Age > group.Age {
				group = ongoing{o, k.place, e, group.others}
			}
			groups[k] = group
		}
	}
	return slices.SortedFunc(maps.Values(groups), ongoing.compare)
}

// compare puts the oldest first.
func (o ongoing) compare(other ongoing) int {
	return cmp.Or(cmp.Compare(other.Age, o.Age), o.place.compare(other.place), cmp.Compare(o.Goroutine, other.Goroutine))
}

const unsureNote = "So many holds were ended by other goroutines that those under way are listed only if somebody waits for them."

// An event is something that is under way, and its row.
type event struct {
	ongoing
	row *row
}

// underWay returns up to n, and how many are left out. Those of the locks that are waited for come
// first, and a lock's oldest hold before its other events, so that a crowd does not hide its cause.
func (r *Ranking) underWay(n int) (events []event, more int) {
	const ofOneLock = 10
	rows := slices.DeleteFunc(slices.Clone(r.rows), func(r *row) bool { return len(r.ongoing) == 0 })
	slices.SortStableFunc(rows, func(a, b *row) int {
		return cmp.Or(cmp.Compare(b.longestWaiting(), a.longestWaiting()), cmp.Compare(b.ongoing[0].Age, a.ongoing[0].Age))
	})
	for _, row := range rows {
		list := row.ongoing
		if i := slices.IndexFunc(list, func(o ongoing) bool { return !o.Waits }); i > 0 {
			list = slices.Concat(list[i:i+1], list[:i], list[i+1:])
		}
		shown := min(len(list), ofOneLock, n-len(events))
		for _, o := range list[:shown] {
			events = append(events, event{o, row})
		}
		more += len(list) - shown
	}
	return events, more
}

func (r *row) longestWaiting() time.Duration {
	if i := slices.IndexFunc(r.ongoing, func(o ongoing) bool { return o.Waits }); i >= 0 {
		return r.ongoing[i].Age
	}
	return 0
}

func (o ongoing) verb() string {
	switch {
	case o.Waits:
		return "waits"
	case o.entry.Shared:
		return "reads"
	}
	return "holds"
}

// age is no more exact than the probe's clock.
func (o ongoing) age() string {
	if o.Age < time.Millisecond {
		return "<1ms"
	}
	return brief(o.Age.Round(time.Millisecond))
}

func (o ongoing) who() string {
	text := fmt.Sprint("goroutine ", o.Goroutine)
	if o.Ended {
		text += ", which has ended"
	}
	if o.others > 0 {
		text += fmt.Sprintf(", and %d more", o.others)
	}
	if o.Key != "" {
		text += ", for the key " + o.Key
	}
	return text
}
