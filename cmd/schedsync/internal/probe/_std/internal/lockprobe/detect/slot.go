// Package detect finds deadlocks. Its rules are those of the library's internal/detect,
// whose files the command adds to these.
package detect

import (
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// A Slot is the address of a lock. Its record is in a table.
type Slot struct{}

// An entry ties a record to an address, for as long as the same lock is there.
//
//	pin   weak  the lock
//	set   nil   cannot die: most entries go before it is worth asking the collector
//	nil   set   has died if *weak is zero, and another may have its address
//	nil   nil   is not in the heap
type entry struct {
	record   record // first, for entryOf
	address  uintptr
	pin      *Slot
	weak     *atomic.Uintptr
	ownsWeak bool
	next     *entry

	// For a WaitGroup: lastSerial at its first Add, and what its goroutines have taken.
	groupSince uint64
	members    *takes
}

func entryOf(r *record) *entry { return (*entry)(unsafe.Pointer(r)) }

var (
	buckets = allocateBuckets[entry](1 << 10)
	entries int

	spareEntries *entry
	spares       int
)

// allocate is new, unseen by tests that count allocations. The guard is held.
//
//go:noinline
func allocate[T any](v T) *T {
	runtime.LockProbeAllocated()
	return &v
}

//go:noinline
func allocateBuckets[T any](n int) []*T {
	runtime.LockProbeAllocated()
	return make([]*T, n)
}

// freed undoes the count of an allocation.
func freed() { runtime.LockProbeFreed() }

func bucket(address uintptr) **entry {
	return &buckets[uint64(address)*0x9e3779b97f4a7c15>>32&uint64(len(buckets)-1)]
}

func (e *entry) isDead() bool { return e.weak != nil && e.weak.Load() == 0 }

func (e *entry) unpin() {
	if e.pin != nil {
		e.weak, e.ownsWeak = runtime.LockProbeWeak(unsafe.Pointer(e.pin))
		e.pin = nil
	}
}

// place returns the link that leads to the entry of s, or the nil one at the chain's end.
func (s *Slot) place() **entry {
	address := uintptr(unsafe.Pointer(s))
	at := bucket(address)
	for *at != nil {
		switch e := *at; {
		case e.address != address:
			at = &e.next
		case e.isDead():
			drop(at)
		default:
			return at
		}
	}
	return at
}

func drop(at **entry) {
	const maxSpares = 256
	e := *at
	*at = e.next
	entries--
	e.record.clear()
	if e.ownsWeak {
		freed()
	}
	if e.members != nil {
		freed()
	}
	e.pin, e.weak, e.ownsWeak, e.members = nil, nil, false, nil
	if spares < maxSpares {
		e.next, spareEntries = spareEntries, e
		spares++
	} else {
		freed()
	}
}

func (s *Slot) find() *record {
	if e := *s.place(); e != nil {
		return &e.record
	}
	return nil
}

func (s *Slot) open() *record {
	at := s.place()
	if *at != nil {
		return &(*at).record
	}
	e := spareEntries
	if e == nil {
		e = allocate(entry{})
	} else {
		spareEntries = e.next
		spares--
	}
	lastNumber++
	e.address, e.pin, e.next, e.record.number = uintptr(unsafe.Pointer(s)), s, nil, lastNumber
	*at = e
	entries++
	if entries > len(buckets) {
		grow()
	}
	return &e.record
}

func (s *Slot) tidy(r *record) {
	if r.isBlank() {
		drop(s.place())
	} else if !r.inUse() {
		(*s.place()).unpin()
	}
}

// IsKnown reports whether s has a record.
func (s *Slot) IsKnown() bool {
	guard.Lock()
	known := s.find() != nil
	guard.Unlock()
	return known
}

func grow() {
	old := buckets
	freed()
	buckets = allocateBuckets[entry](2 * len(old))
	for _, e := range old {
		for e != nil {
			head, next := bucket(e.address), e.next
			e.next, *head, e = *head, e, next
		}
	}
}
