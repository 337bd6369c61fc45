package main

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	moby "github.com/moby/locker"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
	"github.com/schedsync-go/schedsync/keyed"
)

// A keyedShape is how a cell of the keyed suite uses its keys.
type keyedShape struct {
	keys   int // to choose from at random
	batch  int // how many a goroutine holds at once, if not one
	others int // held throughout, and never asked for
}

const millionKeys = 1_000_000

func keyedSuite() suite {
	uses := map[string]keyedShape{}
	named := func(base shape, suffix string, use keyedShape) shape {
		base.name += "-" + suffix
		uses[base.name] = use
		return base
	}
	var shapes []shape
	for _, base := range []shape{tiny, short} {
		for _, keys := range []int{1, 16, 1000, millionKeys} {
			shapes = append(shapes, named(base, fmt.Sprint("keys", keys), keyedShape{keys: keys}))
		}
	}
	shapes = append(shapes,
		named(medium, "keys1", keyedShape{keys: 1}),
		named(medium, "keys16", keyedShape{keys: 16}),
		named(tiny, "held1000000", keyedShape{keys: 1000, others: millionKeys}))
	batches := []shape{
		named(tiny, "batch100", keyedShape{batch: 100}),
		named(tiny, "batch10000", keyedShape{batch: 10_000}),
	}
	cpus := max(measure.CPUs(), 2)
	cells := slices.Concat(grid(shapes, []int{1, cpus, 256 * cpus}, matched), grid(batches, []int{1, cpus}, matched))
	bare := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return c.shape.inside > 0 })

	ours := contender{name: "keyed", setUp: func(c cell) measure.Workload {
		return keyedWorkload(c, uses[c.shape.name], new(keyed.Mutex[string]))
	}}
	writes := contender{name: "keyed-rw", setUp: func(c cell) measure.Workload {
		return keyedWorkload(c, uses[c.shape.name], new(keyed.RWMutex[string]))
	}}
	peer := contender{name: "moby", setUp: func(c cell) measure.Workload {
		return keyedWorkload(c, uses[c.shape.name], mobyLocker{moby.New()})
	}}
	return suite{
		name: "keyed",
		about: "Lock, work, Unlock, work, on one of so many string keys; in held cells beside keys that " +
			"stay locked; in batch cells a goroutine locks so many of its own before it unlocks any",
		cells:      cells,
		contenders: []contender{ours, writes},
		peers:      []contender{peer},
		targets: []target{
			{"geometric mean", ours, everyCell, (*row).speedUps, harness.MeanAtLeast(2)},
			{"geometric mean with no work", ours, bare, (*row).speedUps, harness.MeanAtLeast(2)},
			{"any cell", ours, everyCell, (*row).speedUps, harness.EachAtLeast(1)},
		},
	}
}

// A keyLocker is a lock for each string. All are called through it alike.
type keyLocker interface {
	Lock(string)
	Unlock(string)
}

type mobyLocker struct{ *moby.Locker }

func (l mobyLocker) Unlock(key string) {
	if err := l.Locker.Unlock(key); err != nil {
		panic(err)
	}
}

// Keys are cut from one string, so that the garbage collector has none to scan.
const keyLength = len("user:") + 8

var keyText = sync.OnceValue(func() string {
	const first = 10_000_000
	var text []byte
	for i := range 2 * millionKeys {
		text = strconv.AppendInt(append(text, "user:"...), int64(first+i), 10)
	}
	return string(text)
})

// A keyedRun is the state of one run: the lock, and the data under each key.
type keyedRun struct {
	keyedShape
	mu   keyLocker
	text string
	data []guarded
	work pace
}

func (r *keyedRun) key(i int) string { return r.text[i*keyLength:][:keyLength] }

func keyedWorkload(c cell, use keyedShape, mu keyLocker) measure.Workload {
	r := &keyedRun{use, mu, keyText(), make([]guarded, max(use.keys, use.batch*c.goroutines)),
		pace{measure.StepsFor(c.shape.inside), measure.StepsFor(c.shape.outside)}}
	for i := range use.others {
		mu.Lock(r.key(millionKeys + i))
	}
	loop := r.single
	if use.batch > 0 {
		loop = r.batches
	}
	return measure.Workload{
		Workers:   c.goroutines,
		Loop:      func(p measure.Phase) uint64 { return loop(p, nil) },
		TimedLoop: loop,
		Finish: func(ops uint64) error {
			var all guarded
			for _, g := range r.data {
				all.count += g.count
			}
			return all.check(ops)
		},
	}
}

// lock locks key, and notes the wait unless waits is nil.
func (r *keyedRun) lock(key string, waits *measure.WaitLog) {
	var start time.Duration
	if waits != nil {
		start = measure.Now()
	}
	if r.mu.Lock(key); waits != nil {
		waits.Note(measure.Now() - start)
	}
}

func (r *keyedRun) single(p measure.Phase, waits *measure.WaitLog) (ops uint64) {
	for x, random := uint64(0), uint64(p.Worker()); p.Lasts(); ops++ {
		random = random*6364136223846793005 + 1442695040888963407 // Knuth's generator
		i := int(random >> 32 * uint64(r.keys) >> 32)
		r.lock(r.key(i), waits)
		x = r.data[i].section(x, r.work.inside)
		r.mu.Unlock(r.key(i))
		x = measure.Compute(x, r.work.outside)
	}
	return ops
}

func (r *keyedRun) batches(p measure.Phase, waits *measure.WaitLog) (ops uint64) {
	first := p.Worker() * r.batch
	for x := uint64(0); p.Lasts(); ops += uint64(r.batch) {
		for i := first; i < first+r.batch; i++ {
			r.lock(r.key(i), waits)
			x = r.data[i].section(x, r.work.inside)
		}
		for i := first; i < first+r.batch; i++ {
			r.mu.Unlock(r.key(i))
		}
	}
	return ops
}
