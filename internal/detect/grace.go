package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// An RCU domain has a Slot too. Its read sections are holds that imply no order,
// and a grace period is a wait for them.

// BeginRead notes that the caller has begun a read section. Release ends it.
//
//go:norace
func (s *Slot) BeginRead() {
	var at site
	at.capture(finding.Shared)
	guard.Lock()
	h := s.begin(&at)
	h.rcu, h.doubtful = true, true
	h.enter()
	guard.Unlock()
}

// BeginGrace notes that the caller waits for the readers.
//
//go:norace
func (s *Slot) BeginGrace() {
	var at site
	at.capture(finding.Cancellable)
	guard.Lock()
	h := s.begin(&at)
	h.rcu = true
	h.startWaiting()
	guard.Unlock()
}

// EndGrace follows BeginGrace.
func (s *Slot) EndGrace() { s.withdraw(goroutineID()) }
