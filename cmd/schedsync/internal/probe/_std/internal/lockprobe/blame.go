package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
)

// Waiters run up a debt on their lock: a nanosecond for each of them, each nanosecond. A hold that
// ends takes the part that can have arisen while it lasted. So of readers that overlap, each is
// charged with the waiting since the one before it left.
//
// A wait whose Line is full runs up none. The command shares out whatever no hold has taken.
var queues *layout.Queues

func lineOf(lock uint64) *layout.Line { return &queues[spread(lock)%uint64(len(queues))] }

func queueOf(line *layout.Line, lock uint64) *layout.Queue {
	for i := range line.Queues {
		if atomic.Load64(&line.Queues[i].Lock) == lock {
			return &line.Queues[i]
		}
	}
	return nil
}

// advance brings the debt up to a moment. Callers read the clock before they get the guard.
func advance(q *layout.Queue, now uint64) {
	if now > q.At {
		q.Debt += uint64(q.Waiters) * (now - q.At)
		q.At = now
	}
}

func join(lock, site, now uint64) {
	line := lineOf(lock)
	guard(&line.Guard).Lock()
	q := queueOf(line, lock)
	if q == nil {
		for i := range line.Queues {
			if other := &line.Queues[i]; other.Waiters == 0 && (q == nil || other.Debt < q.Debt) {
				q = other
			}
		}
		if q != nil {
			*q = layout.Queue{Lock: lock}
		}
	}
	if q != nil {
		advance(q, now)
		q.Waiters++
		q.Most, q.Site = max(q.Most, q.Waiters), site
	}
	guard(&line.Guard).Unlock()
}

// leave keeps the debt of a waiter that gives up, since the hold that caused it goes on.
func leave(lock, now uint64, acquired bool) {
	line := lineOf(lock)
	guard(&line.Guard).Lock()
	if q := queueOf(line, lock); q != nil && q.Waiters > 0 {
		advance(q, now)
		if q.Waiters--; acquired {
			q.Most = q.Waiters
		}
		if q.Most == 0 {
			*q = layout.Queue{}
		}
	}
	guard(&line.Guard).Unlock()
}

// charge returns how long others have waited during a hold that ends now, and the site of one of them.
func charge(lock, now, length uint64) (waited, victim uint64) {
	line := lineOf(lock)
	if queueOf(line, lock) == nil {
		return 0, 0
	}
	guard(&line.Guard).Lock()
	if q := queueOf(line, lock); q != nil {
		advance(q, now)
		waited, victim = min(q.Debt, uint64(q.Most)*length), q.Site
		if q.Debt, q.Most = q.Debt-waited, q.Waiters; q.Most == 0 {
			*q = layout.Queue{}
		}
	}
	guard(&line.Guard).Unlock()
	return waited, victim
}

// noteVictim replaces the one that has waited least, if it must. A race only blurs the sample.
func noteVictim(site *layout.Site, victim, waited uint64) {
	v := &site.Victims[0]
	for i := 1; i < len(site.Victims) && v.Site != victim; i++ {
		if other := &site.Victims[i]; other.Site == victim || other.Waited < v.Waited {
			v = other
		}
	}
	if v.Site == victim {
		v.Waited += waited
	} else if waited > v.Waited {
		v.Site, v.Waited = victim, waited
	}
}
