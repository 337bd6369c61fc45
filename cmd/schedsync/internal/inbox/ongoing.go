package inbox

import (
	"cmp"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

// addOngoing gives sites their waits and holds that are under way.
func (r *reading) addOngoing(sites map[uint64]*Site, keys map[uint64]string) {
	alive, holds := map[uint64]bool{}, r.shelved
	for _, g := range r.goroutines {
		alive[g.ID] = true
		for _, h := range g.Holds {
			if h.Lock != 0 {
				holds = append(holds, h)
			}
		}
		for i, w := range g.Waits {
			if s := sites[w.Site]; s != nil && w.Lock != 0 {
				key := ""
				if i == layout.OfLibrary {
					key = keys[g.Key]
				}
				s.Ongoing = append(s.Ongoing, Ongoing{Waits: true, Lock: w.Lock, Goroutine: g.ID, Age: r.age(w.Since), Key: key})
			}
		}
	}
	queues := map[uint64]layout.Queue{}
	for _, q := range r.queues {
		if q.Lock != 0 {
			q.Debt += uint64(q.Waiters) * uint64(r.age(q.At))
			queues[q.Lock] = q
		}
	}
	for _, h := range slices.Backward(current(holds, sites)) { // as the probe charges a hold that ends
		q, waitedFor := queues[h.Lock]
		age := r.age(h.Since)
		blame := min(q.Debt, uint64(q.Most)*uint64(age))
		if waitedFor {
			q.Debt -= blame
			queues[h.Lock] = q
		} else if r.process.Unsure != 0 {
			continue
		}
		s := sites[h.Site]
		s.addVictim(sites[q.Site], blame)
		s.Ongoing = append(s.Ongoing, Ongoing{Lock: h.Lock, Goroutine: h.Goroutine, Ended: !alive[h.Goroutine], Age: age, Blame: time.Duration(blame)})
	}
}

func (r *reading) age(since uint64) time.Duration {
	return time.Duration(r.process.Tick - min(r.process.Tick, since))
}

// current returns the holds that can all be under way, the newest first. One that a later hold
// rules out was of an earlier lock at that address, or has ended while the profile was being read.
func current(holds []layout.Hold, sites map[uint64]*Site) []layout.Hold {
	slices.SortFunc(holds, func(a, b layout.Hold) int { return cmp.Compare(b.Since, a.Since) })
	onlyReaders := map[uint64]bool{} // since the hold in question
	return slices.DeleteFunc(holds, func(h layout.Hold) bool {
		s := sites[h.Site]
		if h.Lock == 0 || s == nil {
			return true
		}
		readers, seen := onlyReaders[h.Lock]
		onlyReaders[h.Lock] = s.Shared && (readers || !seen)
		return seen && !onlyReaders[h.Lock]
	})
}
