package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scenario"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// The sides of a trial's rounds.
const ourSide, peerSide = 0, 1

type rounds = harness.Rounds[*measure.Sample]

// A trial is one workload and what has been measured of it.
type trial struct {
	number     int
	spec       scenario.Spec
	ours, peer scenario.Side

	*harness.Trial[rounds] // of throughput
	timed                  rounds
}

func speedUps(r rounds) harness.Series { return r.Ratios(ourSide, peerSide, (*measure.Sample).Rate) }

// survey measures t for the first time. A second measurement would have longer runs, as well as more.
func (t *trial) survey(o options) (err error) {
	t.Trial, err = harness.Try(o.rounds, func(n int) (rounds, error) {
		return t.play(o, n, o.window*time.Duration(n)/time.Duration(o.rounds), measure.Untimed)
	})
	if err == nil {
		t.timed, err = t.play(o, (o.rounds+2)/3, o.window, measure.Timed)
	}
	return err
}

// play plays n rounds, and for throughput two more if they disagree.
func (t *trial) play(o options, n int, window time.Duration, m measure.Mode) (r rounds, err error) {
	sides := []scenario.Side{ourSide: t.ours, peerSide: t.peer}
	peerStarts := t.number%2 == 0 // so that neither side starts every workload
	if peerStarts {
		slices.Reverse(sides)
	}
	run := func(side int) (*measure.Sample, error) {
		setUp := func() measure.Workload { return t.spec.Build(sides[side]) }
		s, err := measure.Run(setUp, t.spec.Load*measure.CPUs(), stretch(window, t.spec), m)
		if err != nil {
			return nil, fmt.Errorf("#%d %v: %s: %w\n\t%s", t.number, t.spec, sides[side].Name, err, replay(o, t))
		}
		return s, nil
	}
	err = r.Play(n, len(sides), run)
	if ratios := speedUps(r); err == nil && m == measure.Untimed && ratios.Max() > 1.3*ratios.Min() {
		err = r.Play(2, len(sides), run)
	}
	if peerStarts {
		for _, round := range r {
			slices.Reverse(round)
		}
	}
	return r, err
}

// stretch lengthens the window for workloads whose progress comes in lumps.
func stretch(window time.Duration, s scenario.Spec) time.Duration {
	if s.Bystanders.Count > 0 {
		window *= 2 // they take whole time slices
	}
	if s.Bound {
		const threadSwitch = 25 * time.Microsecond
		window = max(window, time.Duration(s.Goroutines)*threadSwitch)
	}
	return window
}
