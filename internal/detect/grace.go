package detect

// An RCU domain has a Slot too. Its read sections are holds that imply no order,
// and a grace period is a wait for them.

// BeginRead notes that the caller has begun a read section. Release ends it.
func (s *Slot) BeginRead() {
	var at site
	at.capture(true)
	s.took(&at, false)
}

// BeginGrace notes that the caller waits for the readers.
//
//go:norace
func (s *Slot) BeginGrace() {
	var at site
	at.capture(false)
	guard.Lock()
	h := s.begin(&at)
	h.grace = true
	h.startWaiting()
	guard.Unlock()
}

// EndGrace follows BeginGrace.
func (s *Slot) EndGrace() { s.Result(false, false) }
