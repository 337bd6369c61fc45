package wait

import "github.com/schedsync-go/schedsync/internal/prim"

// A Semaphore is a word of a lock on which its plain waiters sleep. The zero
// value has no permit.
//
// It is the runtime's semaphore where the build has that. Nothing then points to
// the lock but its users, so the goroutine-leak profile sees its sleepers, and
// the mutex profile charges one holder for all of them. Other builds keep the
// sleepers in the Queue of the word's address.
//
// After Release has made its permit available, it touches the word only on behalf
// of a sleeper that it has yet to wake. So the lock may be reused by then.
type Semaphore struct{ permits prim.Word }

// Acquire sleeps until it gets a permit, first in line if front is set. A
// goroutine dump shows it as a writer of a sync.RWMutex.
func (s *Semaphore) Acquire(front bool) {
	if prim.Semaphores {
		prim.SemAcquire(&s.permits, front)
	} else {
		s.acquireQueued(front)
	}
}

// AcquireAsReader is Acquire for a goroutine that a dump should show as a reader.
func (s *Semaphore) AcquireAsReader() {
	if prim.Semaphores {
		prim.SemAcquireAsReader(&s.permits)
	} else {
		s.acquireQueued(false)
	}
}

// Release adds a permit and wakes the first sleeper. Until that runs, a later
// Acquire may take the permit, and the sleeper goes to the back.
func (s *Semaphore) Release() { s.release(false) }

// ReleaseToFirst is Release, except that only an Acquire that overlaps the call
// may take the permit from the first sleeper.
func (s *Semaphore) ReleaseToFirst() { s.release(true) }

// TryAcquire takes a permit if there is one.
func (s *Semaphore) TryAcquire() bool {
	for n := s.permits.Load(); n != 0; n = s.permits.Load() {
		if s.permits.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func (s *Semaphore) release(reserve bool) {
	if prim.Semaphores {
		prim.SemRelease(&s.permits, reserve)
	} else {
		s.releaseQueued(reserve)
	}
}

// releaseQueued flags a sleeper whose permit it has reserved.
func (s *Semaphore) releaseQueued(reserve bool) {
	q := Lock(&s.permits)
	w := q.PickFront()
	if w != nil && reserve {
		w.Flag()
	} else {
		s.permits.Add(1)
	}
	q.Unlock()
	if w != nil {
		w.Wake()
	}
}

func (s *Semaphore) acquireQueued(front bool) {
	for !s.TryAcquire() {
		q := Lock(&s.permits)
		if s.permits.Load() != 0 {
			q.Unlock()
			continue
		}
		var next *Waiter
		if front {
			next = q.Front()
		}
		w := q.JoinBefore(next)
		q.Unlock()
		if w.Sleep(Mode{}, nil, nil) == Flagged {
			return
		}
	}
}
