package detect

// A record is what is known of one lock.
type record struct {
	number         uint64
	holds, waiters list[hold]
	rereads        *reread
	siege          siege

	// written says that a reader may have to wait. Only the probe can remember that of an idle
	// lock without changing its value, and does so if it has a Writer.
	written, remembered bool
	counting            bool  // it is a semaphore
	unlisted            int64 // permits that are in no hold

	after, before list[edge] // edges from it, and to it
	level         int64      // G1
	search        search
}

var lastNumber uint64

//go:norace
func (r *record) inUse() bool { return r.holds.size+r.waiters.size > 0 }

//go:norace
func (r *record) isBlank() bool {
	return !r.inUse() && r.after.size+r.before.size == 0 && r.rereads == nil && !r.remembered && !r.siege.listed()
}

// clear removes all trace of a lock that has died, perhaps while held.
//
//go:norace
func (r *record) clear() {
	for r.holds.first != nil {
		abandoned(r.holds.first.item)
		r.holds.first.item.end()
	}
	for r.after.first != nil {
		r.after.first.item.remove()
	}
	for r.before.first != nil {
		r.before.first.item.remove()
	}
	for ; r.rereads != nil; r.rereads = r.rereads.next {
		freed()
	}
	r.liftSiege()
	r.unlist()
	r.written, r.remembered, r.counting, r.unlisted, r.level = false, false, false, 0, 0
}
