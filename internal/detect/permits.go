package detect

import "github.com/schedsync-go/schedsync/internal/finding"

// A semaphore has a Slot too. Its holds imply no order, as permits have no owner. They only
// show where those that are missing were taken.

// maxPermitHolds bounds the memory of a semaphore that is large. It keeps the oldest.
const maxPermitHolds = 256

// RequestPermits notes that the caller is about to wait for permits. Result follows if it
// gives up, and else TookPermits.
//
//go:norace
func (s *Slot) RequestPermits() {
	var at site
	at.capture(finding.Cancellable)
	guard.Lock()
	h := s.begin(&at)
	h.record.counting, h.doubtful = true, true
	h.startWaiting()
	guard.Unlock()
}

// TookPermits notes that the caller has acquired n permits.
//
//go:norace
func (s *Slot) TookPermits(n int64) {
	var at site
	at.capture(0)
	guard.Lock()
	h := s.find().heldBy(at.goroutine, true)
	if h == nil {
		h = s.begin(&at)
	} else {
		h.stopWaiting()
	}
	r := h.record
	r.counting, h.doubtful, h.permits = true, true, n
	h.enter()
	if n == 0 || r.holds.size > maxPermitHolds {
		r.unlisted += n
		h.end()
		s.tidy(r)
	}
	guard.Unlock()
}

// ReleasePermits notes that the caller is about to release n permits. They are taken to be its
// own as far as it has any, and then the oldest.
//
//go:norace
func (s *Slot) ReleasePermits(n int64) {
	goroutine := goroutineID()
	guard.Lock()
	if r := s.find(); r != nil {
		r.liftSiege()
		for h := r.heldBy(goroutine, false); h != nil && n > 0; h = r.heldBy(goroutine, false) {
			n = h.deduct(n)
		}
		unlisted := min(n, r.unlisted)
		n, r.unlisted = n-unlisted, r.unlisted-unlisted
		for n > 0 && r.holds.first != nil {
			oldest := r.holds.first
			for oldest.next != nil {
				oldest = oldest.next
			}
			n = oldest.item.deduct(n)
		}
		s.tidy(r)
	}
	guard.Unlock()
}

// deduct takes up to n permits from h, and returns how many it lacked.
//
//go:norace
func (h *hold) deduct(n int64) int64 {
	some := min(n, h.permits)
	h.permits -= some
	if h.permits == 0 {
		h.end()
	}
	return n - some
}
