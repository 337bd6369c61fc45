package semaphore

import "github.com/schedsync-go/schedsync/internal/annotate"

// An observer tells the race detector and the deadlock finder of one call. It keeps
// the queue, since the Weighted may be overwritten before the call ends.
//
// Every call of x/sync's semaphore passes through one mutex, so to the race
// detector each follows all earlier ones, even if it fails. A program that is
// clean there must be clean here: each call publishes before it takes effect, and
// receives afterwards.
type observer struct{ q *queue }

func (s *Weighted) observer() (o observer) {
	if annotate.Enabled {
		o.q = s.queue()
	}
	return o
}

// trying begins an attempt that does not wait.
func (o observer) trying() {
	if annotate.Enabled {
		annotate.Publish(o.q)
	}
}

// requesting begins an attempt that may wait.
func (o observer) requesting(n int64) {
	if annotate.Enabled {
		o.q.usage.requesting(n)
		annotate.Publish(o.q)
	}
}

// tried ends an attempt. One that fails publishes again, as it has since heard
// from whoever cancelled it, and may have weight to give back.
func (o observer) tried(n int64, acquired bool) {
	if annotate.Enabled {
		if !acquired {
			annotate.Publish(o.q)
		}
		annotate.Receive(o.q)
		o.q.usage.tried(n, acquired)
	}
}
