package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"
)

// A run plays episodes one at a time, and keeps the score.
type run struct {
	options
	out    io.Writer
	start  time.Time
	scores []*score
	events tally
}

type score struct {
	subject
	episodes int
	ops      uint64
	spent    time.Duration
}

func newRun(o options, out io.Writer) *run {
	r := &run{options: o, out: out, start: time.Now()}
	for _, s := range o.subjects {
		r.scores = append(r.scores, &score{subject: s})
	}
	return r
}

// torture returns the first fault, or nil once the time is up or ctx is done.
func (r *run) torture(ctx context.Context) *fault {
	printf(r.out, "torture: seed %d, for %v, %s %s/%s, %d CPUs\n",
		r.seed, r.duration, runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	calm := disturb(r.seed)
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	every := min(max(r.duration/20, 2*time.Second), 30*time.Second)
	for report := every; ctx.Err() == nil; {
		s, elapsed := r.neediest(), time.Since(r.start)
		if elapsed >= r.duration && s.episodes > 0 {
			break
		}
		if elapsed >= report {
			printf(r.out, "%3.0f%%  %s\n", 100*elapsed.Seconds()/r.duration.Seconds(), r.totals())
			report = elapsed.Truncate(every) + every
		}
		if f := r.play(s, ticker.C); f != nil {
			return f // without calm, which a wedged runtime could block
		}
	}
	r.events.add(calm())
	return nil
}

// neediest returns the subject that is furthest behind its share of the time.
func (r *run) neediest() *score {
	return slices.MinFunc(r.scores, func(a, b *score) int {
		return cmp.Or(cmp.Compare(a.spent*time.Duration(b.share), b.spent*time.Duration(a.share)), a.episodes-b.episodes)
	})
}

func (r *run) play(s *score, ticks <-chan time.Time) *fault {
	s.episodes++
	e, start := newEpisode(s.subject, r.seed, s.episodes), time.Now()
	if f := watch(e, ticks, r.watchdog); f != nil {
		return f
	}
	s.spent += time.Since(start)
	s.ops += e.steps()
	for _, w := range e.workers {
		r.events.add(&w.events)
	}
	return nil
}

func (r *run) totals() string {
	episodes, ops := 0, uint64(0)
	for _, s := range r.scores {
		episodes += s.episodes
		ops += s.ops
	}
	return fmt.Sprintf("%d episodes, %d operations in %v", episodes, ops, time.Since(r.start).Round(time.Second))
}

func (r *run) summarize() {
	printf(r.out, "\n%12s %14s  subject\n", "episodes", "operations")
	for _, s := range r.scores {
		printf(r.out, "%12d %14d  %s\n", s.episodes, s.ops, s.name)
	}
	printf(r.out, "\nSeen from outside the library:\n")
	for what, n := range r.events {
		printf(r.out, "%12d  %s\n", n, eventNames[what])
	}
}
