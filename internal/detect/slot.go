package detect

import (
	"reflect"
	"runtime"
)

// A Slot is a lock's field for this package. Identity lives in the lock and not
// in its address, so a lock that is zeroed, copied or allocated where another
// died starts afresh.
type Slot struct{ handle *handle }

// A handle is reachable from its lock alone, so it dies with it.
type handle struct {
	home    uintptr // no pointer, as a cycle would keep finalizers from running
	record  *record
	cleanup runtime.Cleanup
}

// address also keeps s off the stack, where it could move.
func (s *Slot) address() uintptr { return reflect.ValueOf(s).Pointer() }

// find returns the record of s, or nil.
//
//go:norace
func (s *Slot) find() *record {
	if h := s.handle; h != nil && h.home == s.address() {
		return h.record
	}
	return nil
}

//go:norace
func (s *Slot) open() *record {
	if r := s.find(); r != nil {
		return r
	}
	lastNumber++
	h := &handle{home: s.address(), record: &record{number: lastNumber}}
	h.cleanup = runtime.AddCleanup(h, forget, h.record)
	s.handle = h
	return h.record
}

// tidy drops a record that says nothing, which leaves the lock its zero value.
//
//go:norace
func (s *Slot) tidy(r *record) {
	if r.isBlank() {
		s.handle.cleanup.Stop()
		s.handle = nil
	}
}

// forget runs once a lock has died.
//
//go:norace
func forget(r *record) {
	guard.Lock()
	r.clear()
	guard.Unlock()
}
