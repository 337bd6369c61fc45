package detect

import (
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
		guard.Lock()
		sweep() // unpins the locks that were dropped while held
		guard.Unlock()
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

// sweep drops the records of dead locks. It returns an upper estimate of the memory that
// all records had.
func sweep() (bytes uint64) {
	const perEntry, perEdge = unsafe.Sizeof(entry{}) + unsafe.Sizeof(hold{}), unsafe.Sizeof(edge{}) + 2*unsafe.Sizeof(site{})
	for i := range buckets {
		for at := &buckets[i]; *at != nil; {
			e := *at
			bytes += uint64(perEntry) + uint64(e.record.after.size+e.record.before.size)*uint64(perEdge)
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
