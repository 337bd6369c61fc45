package detect

import (
	"internal/lockprobe/finding"
	"runtime"
	"unsafe"
)

// A record is far larger than its lock, and stays until a collection has shown the lock
// dead. Left to the collector's own pace, the records would raise its goal, and so their
// own number, without end. So when there are too many, a collection is forced. How many
// that is follows the locks that are alive, and the program's own heap that has to be marked.
const (
	fewEntries   = 1 << 13
	heapPerEntry = 4 << 10
)

var (
	tooMany    = fewEntries
	collecting bool
)

// guard guards all state of the package.
var guard sweepingGuard

// A sweepingGuard has the table swept, if it is time, when it is unlocked.
type sweepingGuard struct{ runtime.LockProbeMutex }

func (g *sweepingGuard) Unlock() {
	due := entries > tooMany && !collecting
	collecting = collecting || due
	g.LockProbeMutex.Unlock()
	if due {
		collect()
	}
}

func collect() {
	mayBlock := !runtime.LockProbePinned()
	if mayBlock {
		unpinAll()
		runtime.GC()
	}
	guard.Lock()
	if collecting = false; mayBlock {
		heap := runtime.LockProbeHeap()
		heap -= min(sweep(), heap)
		tooMany = max(fewEntries, 2*entries, int(heap/heapPerEntry))
	}
	guard.LockProbeMutex.Unlock()
}

// unpinAll lets a collection find the locks that are held but cannot be reached, and so too the
// goroutines that wait for them.
func unpinAll() {
	guard.Lock()
	sweep()
	guard.LockProbeMutex.Unlock()
}

// sweep drops the records of dead locks. It returns an upper estimate of the memory that
// all records had.
func sweep() (bytes uint64) {
	const perEntry, perEdge = unsafe.Sizeof(entry{}) + unsafe.Sizeof(hold{}), unsafe.Sizeof(edge{})
	for i := range buckets {
		for at := &buckets[i]; *at != nil; {
			e := *at
			bytes += uint64(perEntry) + uint64(e.record.after.size+e.record.before.size)*uint64(perEdge)
			if e.members != nil {
				bytes += uint64(unsafe.Sizeof(*e.members))
			}
			if e.isDead() || e.record.isBlank() {
				drop(at)
			} else {
				e.unpin()
				at = &e.next
			}
		}
	}
	return bytes
}

// A relic is the latest hold, from one place, of a lock that was collected while held.
type relic struct {
	step
	next *relic
}

var relics *relic

// abandoned follows the death of a lock that h holds. The guard is held.
func abandoned(h *hold) {
	if !Strict || h.told || !h.isOwn() {
		return
	}
	s, r := h.step(finding.Holds), relics
	for r != nil && r.place != s.place {
		r = r.next
	}
	if r == nil {
		relics = allocate(relic{s, relics})
	} else {
		r.step = s
	}
}

func collectedHolds() (steps []step) {
	for r := relics; r != nil; r = r.next {
		steps = append(steps, r.step)
	}
	return steps
}
