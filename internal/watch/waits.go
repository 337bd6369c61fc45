package watch

import (
	"fmt"
	"os"
	"time"

	"github.com/schedsync-go/schedsync/internal/rt"
)

const defaultLimit = 30 * time.Second

var (
	waits list[hold]
	limit = defaultLimit

	// One timer serves all waits. It runs out once none is left to report, so
	// the runtime can still find that all goroutines are asleep.
	timer *time.Timer
	armed bool

	// clock adds up the timer's periods. Unlike a real one it reads the same in
	// a synctest bubble, and stands still while a debugger stops the process.
	clock time.Duration
)

// Start prepares the package. The debug build calls it at start-up.
func Start() {
	timer = time.AfterFunc(time.Hour, func() { deliver(longWaits()) })
	timer.Stop()
	const name = "SCHEDSYNC_WAIT_LIMIT"
	if text := os.Getenv(name); text != "" {
		d, err := time.ParseDuration(text)
		if err != nil {
			fmt.Fprintf(os.Stderr, "schedsync: %s=%q is not a duration such as 10s; using %v\n", name, text, limit)
			return
		}
		SetLimit(d)
	}
}

// SetLimit sets how long a wait may take, and returns the old limit.
//
//go:norace
func SetLimit(d time.Duration) (old time.Duration) {
	guard.Lock()
	old, limit, armed = limit, d, false
	if waits.size > 0 {
		arm()
	}
	guard.Unlock()
	return old
}

//go:norace
func period() time.Duration { return max(limit/4+1, time.Millisecond) }

// arm makes sure that the timer will fire. A synctest bubble cannot set a timer
// by the real clock.
//
//go:norace
func arm() {
	if !armed && limit > 0 && timer != nil && !rt.InBubble() {
		armed = true
		rt.RaceDisable()
		timer.Reset(period())
		rt.RaceEnable()
	}
}

//go:norace
func (h *hold) startWaiting() {
	h.waiting, h.since = true, 0
	h.record.waiters++
	waits.push(&h.ofRecord, h)
	arm()
}

//go:norace
func (h *hold) stopWaiting() {
	if h.waiting {
		h.waiting = false
		h.record.waiters--
		waits.remove(&h.ofRecord)
	}
}

// longWaits finds the waits that are past the limit behind a hold that is too.
// A lock that keeps changing hands is busy, not stuck.
//
//go:norace
func longWaits() (found []finding) {
	guard.Lock()
	armed = false
	clock += period()
	for k := waits.first; k != nil && limit > 0; k = k.next {
		w := k.item
		if w.notice(); w.overdue() && w.record.newlyStuck() {
			found = append(found, finding{LongWait, w.withHolders()})
		}
		if !w.record.reportedStuck() {
			arm()
		}
	}
	guard.Unlock()
	return found
}

// notice starts timing the waiter h and the holders that it waits for.
//
//go:norace
func (h *hold) notice() {
	if h.since == 0 {
		h.since = clock
	}
	for k := h.record.holds.first; k != nil && k.item.since == 0; k = k.next {
		k.item.since = clock
	}
}

//go:norace
func (h *hold) overdue() bool { return clock-h.since >= limit }

//go:norace
func (r *record) newlyStuck() (stuck bool) {
	for k := r.holds.first; k != nil; k = k.next {
		stuck = stuck || k.item.overdue() && !k.item.reported
	}
	for k := r.holds.first; k != nil && stuck; k = k.next {
		k.item.reported = true
	}
	return stuck
}

//go:norace
func (r *record) reportedStuck() bool { return r.holds.first != nil && r.holds.first.item.reported }

// withHolders returns the site of the waiter h, and then those of the holders.
//
//go:norace
func (h *hold) withHolders() []site {
	sites := []site{h.site}
	for k := h.record.holds.first; k != nil; k = k.next {
		sites = append(sites, k.item.site)
	}
	return sites
}
