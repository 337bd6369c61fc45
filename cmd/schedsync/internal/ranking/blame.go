package ranking

import (
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
)

// A part is a row's share of one benchmark, or of all else. Each is judged by itself.
type part struct {
	benchmark string
	entries   []*entry
	tally
	advice advice
}

func (p *part) add(e *entry) {
	p.entries = append(p.entries, e)
	p.tally.add(&e.tally)
}

// file adds an entry to its row. The blame for waits in another row goes to that one instead: the
// same lock can have two names, as when one caller knows it only as a Locker.
func file(e *entry, rowOf map[*inbox.Site]*row) {
	var all time.Duration
	for _, v := range e.Victims {
		all += v.Waited
	}
	own := all
	for _, v := range e.Victims {
		if rowOf[v.Site] != rowOf[e.Site] {
			own -= v.Waited
			guest := &inbox.Site{Stack: e.Stack, Process: v.Process, Benchmark: v.Benchmark}
			rowOf[v.Site].partFor(v.Benchmark).add(&entry{Site: guest, caller: e.caller, at: e.at, tally: tally{causes: e.tally.causes.scaled(ratio(v.Waited, all))}})
		}
	}
	if own < all {
		e.tally.causes = e.tally.causes.scaled(ratio(own, all))
	}
	rowOf[e.Site].partFor(e.Benchmark).add(e)
}

// running returns how long the benchmark was timed, or else how long the processes ran.
func (p *part) running() (total time.Duration) {
	processes := map[*inbox.Process]time.Duration{}
	for _, e := range p.entries {
		if processes[e.Process] = e.Process.Running; e.Benchmark != nil {
			processes[e.Process] = e.Benchmark.Duration
		}
	}
	for _, d := range processes {
		total += d
	}
	return total
}

// blame charges all waiting to holds. Some of it passes while the lock is free and a sleeper is
// waking up. That is shared out as the rest is, or else by the time held.
func (p *part) blame() {
	for _, e := range p.entries {
		share := ratio(e.tally.causes.count, p.causes.count)
		if p.causes.count == 0 {
			share = ratio(e.tally.holds.total, p.holds.total)
		}
		e.times = times{e.tally.waits.total, e.tally.holds.total, time.Duration(share * float64(p.waits.total))}
	}
}

// cause returns the length of the holds that made others wait: half of the waiting is due to longer ones.
func (t *tally) cause() time.Duration {
	if t.causes.count == 0 {
		return t.holds.percentile(90)
	}
	return t.causes.percentile(50)
}

func ratio[T uint64 | time.Duration](part, whole T) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}
