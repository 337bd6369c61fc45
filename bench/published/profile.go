package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"

	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// profiled are the modules on whose own benchmarks "schedsync profile" is judged.
var profiled = []subject{
	{benchmark: "Ristretto", module: "github.com/dgraph-io/ristretto/v2@v2.4.2"},
	{benchmark: "GolangLRU", module: "github.com/hashicorp/golang-lru/v2@v2.0.7"},
	{benchmark: "GoCache", module: "github.com/patrickmn/go-cache@v2.1.0+incompatible"},
	{benchmark: "ConcurrentMap", module: "github.com/orcaman/concurrent-map/v2@v2.0.1"},
	{benchmark: "BuntDB", module: "github.com/tidwall/buntdb@v1.4.0"},
	{benchmark: "BigCache", module: "github.com/allegro/bigcache/v3@v3.1.0"},
	{benchmark: "FreeCache", module: "github.com/coocood/freecache@v1.2.7"},
	{benchmark: "GoMetrics", module: "github.com/rcrowley/go-metrics@v0.0.0-20250401214520-65e299d6c5c9"},
}

// A profileTrial is the cost and the advice of "schedsync profile".
type profileTrial struct {
	workshop
	costs, advice       table.Table
	watched, followed   []harness.Case // the cost of each benchmark
	swapped, notSwapped []harness.Case // the gain of each, by its advice
}

// The third side of a profile's overhead has the live page open.
const followed = 2

// measureProfile prints the cost for each module and the advice that matters, and returns the targets.
func measureProfile(ctx context.Context, w workshop) ([]harness.Target, error) {
	p := profileTrial{workshop: w}
	p.costs = table.Table{Header: []string{"module", "benchmarks", "under profile", "worst", "with a live page"}, Labels: 1}
	p.advice = table.Table{Header: []string{"module", "benchmark", "advice", "gain in compare"}, Labels: 3}
	for _, s := range w.subjects {
		if err := p.module(ctx, s); err != nil {
			return nil, fmt.Errorf("%s: %w", s.module, err)
		}
	}
	fmt.Print("\nThe time under profile, over the plain time:\n\n", p.costs.Render(table.PlainText))
	fmt.Printf("\nOf %d benchmarks, these are told to swap or gain %v× or more:\n\n%s", len(p.swapped)+len(p.notSwapped), notableGain, p.advice.Render(table.PlainText))
	if len(w.subjects) < len(profiled) {
		p.watched, p.followed = nil, nil // the mean is that of all modules
	}
	growth, err := w.memoryGrowth(ctx, "profile", "churn", "keys")
	if err != nil {
		return nil, err
	}
	sites, err := w.measureSites(ctx)
	return append([]harness.Target{
		{About: `gain without the advice "swap it"`, Goal: harness.EachAtMost(notableGain), Cases: p.notSwapped},
		{About: `gain with that advice`, Goal: harness.EachAtLeast(level), Cases: p.swapped},
		{About: "time under profile, geometric mean", Goal: harness.MeanAtMost(1.3), Cases: p.watched},
		{About: "the same with a live page open", Goal: harness.MeanAtMost(1.4), Cases: p.followed},
		growth,
	}, sites...), err
}

func (p *profileTrial) module(ctx context.Context, s subject) error {
	dir, err := p.copyOf(ctx, s)
	if err != nil {
		return err
	}
	for _, mode := range []string{"", "profile"} {
		log.Printf("building %s, %s", s.benchmark, cmp.Or(mode, "plain"))
		if _, err := p.run(ctx, dir, mode, "go", "test", "-c", "-mod=mod", "-vet=off", "-o", mode+".test"); err != nil {
			return err
		}
	}
	var toSwap []string // according to the first run
	runs, err := try(s.benchmark, p.rounds, 3, func(side int) (results, error) {
		args := []string{"-test.run=^$", "-test.bench=.", "-test.benchtime=" + p.benchtime.String()}
		if side == plain {
			out, err := p.run(ctx, dir, "", append([]string{"./.test"}, args...)...)
			return parse(string(out.Stdout)), err
		}
		report, output, err := p.profile(ctx, dir, side == followed, append([]string{"./profile.test"}, args...))
		if err == nil && toSwap == nil {
			toSwap, err = advisedToSwap(report)
		}
		return parse(output), err
	})
	if err != nil {
		return err
	}
	var costs, liveCosts harness.Series
	for _, r := range rowsOf(s, runs) {
		cost, liveCost := r.First.Ratios(plain, watched, r.rate).Median(), r.First.Ratios(plain, followed, r.rate).Median()
		if !math.IsNaN(cost + liveCost) { // its own output can hide a result
			costs, p.watched = append(costs, cost), append(p.watched, r.speedOf(plain, watched))
			liveCosts, p.followed = append(liveCosts, liveCost), append(p.followed, r.speedOf(plain, followed))
		}
	}
	p.costs.Add(s.benchmark, strconv.Itoa(len(costs)), harness.Ratio(costs.Geomean()), harness.Ratio(costs.Max()), harness.Ratio(liveCosts.Geomean()))
	return p.judgeAdvice(ctx, s, dir, func(benchmark string) bool { return slices.Contains(toSwap, benchmark) })
}
