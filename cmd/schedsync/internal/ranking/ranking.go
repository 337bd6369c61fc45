// Package ranking turns the probe's sites into a row for each type and field, with advice, and
// writes that as text, JSON, a page, or a profile for pprof.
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
)

// A Ranking has the locks of a run, those with the most waiting first.
type Ranking struct {
	// Lost counts the parts of the profile for which a process had no room.
	Lost uint64
	// Read is when the sites were read.
	Read time.Time

	rows   []*row
	short  func(locknames.Frame) string
	unsure bool // see inbox.Process
}

// A row sums up the locks that have one name.
type row struct {
	lock   locknames.Lock
	home   locknames.Origin // the farthest of its sites'
	family family
	tally
	parts   []*part // the most pressing advice first, and then the most waiting
	calls   []*call
	keys    []inbox.Key
	ongoing []ongoing
	advice  advice
}

// A family says whose algorithm a lock has.
type family uint8

const (
	ofSync family = iota
	ofOnce        // the Mutex inside a sync.Once, which the library has too
	ofLibrary
)

// An entry is a site in a row. Its times include what is under way.
type entry struct {
	*inbox.Site
	caller int   // see locknames.Call
	at     place // that frame
	times
	tally tally
}

type times struct{ waited, held, caused time.Duration }

func waiting(t times) time.Duration { return t.waited }
func holding(t times) time.Duration { return t.held }
func causing(t times) time.Duration { return t.caused }

// New ranks sites, each of which makes the call at its index. Short names the function of a frame.
func New(sites []*inbox.Site, calls []locknames.Call, short func(locknames.Frame) string) *Ranking {
	type key struct {
		lock    locknames.Lock
		library bool // a field of interface type may hold locks of both families
	}
	rows, rowOf, unsure := map[key]*row{}, make(map[*inbox.Site]*row, len(sites)), false
	for i, s := range sites {
		family := familyOf(s.Stack.Frames)
		k := key{calls[i].Lock, family == ofLibrary}
		if rows[k] == nil {
			rows[k] = &row{lock: k.lock}
		}
		rows[k].family, rows[k].home = max(rows[k].family, family), max(rows[k].home, calls[i].Home)
		rowOf[s], unsure = rows[k], unsure || s.Process.Unsure
	}
	for i, s := range sites {
		file(&entry{Site: s, caller: calls[i].Caller, at: placeOf(s.Stack.Frames, calls[i].Caller, short), tally: tallyOf(s)}, rowOf)
	}
	for k, r := range rows {
		if k.library && rows[key{k.lock, false}] != nil {
			r.lock.Name += " (schedsync)"
		}
		r.finish()
	}
	return &Ranking{short: short, unsure: unsure, rows: slices.SortedFunc(maps.Values(rows), func(a, b *row) int {
		return cmp.Or(cmp.Compare(b.waits.total, a.waits.total), cmp.Compare(b.acquisitions, a.acquisitions),
			strings.Compare(a.lock.Name, b.lock.Name), strings.Compare(a.lock.Package, b.lock.Package))
	})}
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

func (r *row) partFor(b *inbox.Benchmark) *part {
	name := ""
	if b != nil {
		name = b.Name
	}
	for _, p := range slices.Backward(r.parts) { // sites come in the order of their benchmarks
		if p.benchmark == name {
			return p
		}
	}
	r.parts = append(r.parts, &part{benchmark: name})
	return r.parts[len(r.parts)-1]
}

func (r *row) finish() {
	for _, p := range r.parts {
		p.blame()
		p.advice = r.advise(p)
		r.add(&p.tally)
	}
	slices.SortStableFunc(r.parts, func(a, b *part) int {
		return cmp.Or(a.advice.verdict.rank()-b.advice.verdict.rank(), cmp.Compare(b.waits.total, a.waits.total))
	})
	r.advice = r.parts[0].advice
	entries := r.entries()
	r.calls, r.keys, r.ongoing = callsOf(entries), keysOf(entries), ongoingOf(entries)
}

func (r *row) entries() (all []*entry) {
	for _, p := range r.parts {
		all = append(all, p.entries...)
	}
	return all
}

// benchmarks returns the parts that are one.
func (r *row) benchmarks() []*part {
	return slices.DeleteFunc(slices.Clone(r.parts), func(p *part) bool { return p.benchmark == "" })
}
