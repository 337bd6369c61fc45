package detect

// A record is what is known of one lock.
type record struct {
	number  uint64
	holds   list[hold]
	waiters int
	rereads *reread

	after, before list[edge] // edges from it, and to it
	level         int64      // G1
	search        search
}

var lastNumber uint64

//go:norace
func (r *record) inUse() bool { return r.holds.size+r.waiters > 0 }

//go:norace
func (r *record) isBlank() bool {
	return !r.inUse() && r.after.size+r.before.size == 0 && r.rereads == nil
}

// clear removes all trace of a lock that has died, perhaps while held.
//
//go:norace
func (r *record) clear() {
	for r.holds.first != nil {
		r.holds.first.item.end()
	}
	for r.after.first != nil {
		r.after.first.item.remove()
	}
	for r.before.first != nil {
		r.before.first.item.remove()
	}
	r.rereads = nil
}
