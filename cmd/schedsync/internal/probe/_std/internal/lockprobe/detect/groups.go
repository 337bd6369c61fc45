package detect

import (
	"internal/lockprobe/finding"
	"runtime"
	"unsafe"
)

// Under -strict a WaitGroup has a Slot too. Its goroutines are those that call Done, and what they
// took between its first Add and that call is compared with what its waiter holds.

// A take is a lock that a goroutine has asked for. A lock that has died since may have had the same
// address, so the command also compares their names.
type take struct {
	address uintptr
	serial  uint64
	witness
}

// takes are the latest of a goroutine or a group, each lock once.
type takes struct {
	owner uint64 // the goroutine, if it is one's
	list  [24]take
}

// add lets no call that serves many locks crowd out the others.
func (t *takes) add(next take) {
	const perPlace = 3
	oldest, oldestAlike, alike := 0, -1, 0
	for i := range t.list {
		old := &t.list[i]
		if old.address == next.address {
			old.serial = next.serial
			if old.shared || !next.shared {
				*old = next
			}
			return
		}
		if old.serial < t.list[oldest].serial {
			oldest = i
		}
		if old.place == next.place {
			alike++
			if oldestAlike < 0 || old.serial < t.list[oldestAlike].serial {
				oldestAlike = i
			}
		}
	}
	if alike >= perPlace {
		oldest = oldestAlike
	}
	t.list[oldest] = next
}

// ownTakes returns the caller's. The guard is held.
func ownTakes() *takes {
	g := runtime.LockProbeG()
	if g.Takes == nil {
		g.Takes = unsafe.Pointer(allocate(takes{}))
	}
	t := (*takes)(g.Takes)
	if t.owner != goroutineID() {
		*t = takes{owner: goroutineID()}
	}
	return t
}

// GroupGrows notes an Add with a positive delta.
func (s *Slot) GroupGrows() {
	guard.Lock()
	if e := entryOf(s.open()); !e.record.remembered {
		e.record.remembered, e.groupSince = true, lastSerial
		e.unpin()
	}
	guard.Unlock()
}

// GroupShrinks notes a Done.
func (s *Slot) GroupShrinks() {
	guard.Lock()
	if r := s.find(); r != nil && runtime.LockProbeG().Takes != nil {
		e, own := entryOf(r), ownTakes()
		for i := range own.list {
			if own.list[i].serial > e.groupSince {
				if e.members == nil {
					e.members = allocate(takes{})
				}
				e.members.add(own.list[i])
			}
		}
	}
	guard.Unlock()
}

// GroupWaited notes the end of a Wait, and forgets the group.
func (s *Slot) GroupWaited() {
	var at site
	at.capture(0)
	var found []sighting
	guard.Lock()
	if r := s.find(); r != nil {
		members := entryOf(r).members
		for k := holdsOf(at.goroutine).first; k != nil && members != nil; k = k.next {
			if h := k.item; h.goroutine == at.goroutine && !h.doubtful {
				found = members.appendClash(found, h, &at)
			}
		}
		drop(s.place())
	}
	guard.Unlock()
	deliver(found)
}

func (t *takes) appendClash(found []sighting, h *hold, wait *site) []sighting {
	for i := range t.list {
		m := &t.list[i]
		if m.address == entryOf(h.record).address && m.goroutine != h.goroutine && (!m.shared || !h.shared()) {
			waited := step{finding.AwaitsGroup, 0, witness{wait.goroutine, wait.stack.place(len(wait.stack)), false}}
			return append(found, sighting{finding.GroupWait, []step{h.step(finding.Took), waited, {finding.Member, h.record.number, m.witness}}})
		}
	}
	return found
}
