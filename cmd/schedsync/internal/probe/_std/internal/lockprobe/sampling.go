package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// Timing a hold costs ten times as much as a lock. So on each P, a call is timed every
// time at first, and whenever it is rare. A frequent one is timed about once in each
// spacing, after a random number of others, so that no period of the program can hide.
const (
	alwaysTimed = 1024
	spacing     = 50_000 // nanoseconds
	maxGap      = 512
)

// counter returns the counter of key, or else the one to take over. It may be in either
// of two places, and the runtime looks in the first. The caller is pinned.
func counter(t *layout.Counters, key uint64) *layout.Counter {
	i := runtime.LockProbeIndex(key)
	first, second := &t[i], &t[i^1]
	if first.Key != key && (second.Key == key || second.Last < first.Last) {
		return second
	}
	return first
}

// pass counts an acquisition that need not be timed, and returns the ID of its site, or else 0.
func pass(key uint64) (site uint64) {
	if t := (*layout.Counters)(*runtime.LockProbePin()); t != nil {
		if c := counter(t, key); c.Key == key && c.Left > 0 {
			c.Left--
			site = c.Site
		}
	}
	runtime.LockProbeUnpin()
	return site
}

// sample counts an acquisition that is timed, and the next few that are not. It returns
// how many it stands for.
func sample(key uint64, site *layout.Site, now uint64) (weight uint64) {
	table := runtime.LockProbePin()
	if *table == nil {
		*table = sink.Store(layout.CountersObject, unsafe.Sizeof(layout.Counters{}), nil)
	}
	c := counter((*layout.Counters)(*table), key)
	if c.Left > 0 {
		atomic.Xadd64(&siteWithID(c.Site).Acquisitions, -int64(c.Left))
	}
	if c.Key != key {
		*c = layout.Counter{Key: key, Batch: 1, Gap: 1}
	}
	if c.Samples++; c.Samples > alwaysTimed {
		fitting := c.Batch * spacing / (now - min(now, c.Last) + 1)
		c.Gap = max(1, min(fitting, 2*c.Gap, maxGap))
	}
	weight = c.Batch
	c.Batch = 1 + uint64(runtime.LockProbeRand()%uint32(2*c.Gap-1))
	c.Left, c.Site, c.Last = c.Batch-1, site.ID, now
	atomic.Xadd64(&site.Acquisitions, int64(c.Batch))
	runtime.LockProbeUnpin()
	return weight
}
