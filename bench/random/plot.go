package main

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/schedsync-go/schedsync/bench/internal/chart"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
)

// plotRatios draws a bar for each workload, from the worst ratio to the best.
func plotRatios(o options, trials []*trial) error {
	p := chart.NewPanel(fmt.Sprintf("Throughput of %s relative to sync: geometric mean %.2f×, worst %.2f×",
		o.ours().Name, mean(trials, (*trial).speedUp), worst(trials)))
	p.X.Label.Text = fmt.Sprintf("%d random workloads, sorted (seed %d, %d CPUs)", len(trials), o.seed, measure.CPUs())

	var heights plotter.Values
	for _, t := range below(trials, math.Inf(1)) {
		heights = append(heights, math.Log2(t.latestSpeedUp()))
	}
	bars, err := plotter.NewBarChart(heights, 0.75*chart.Width/vg.Length(max(len(trials), 20)))
	if err != nil {
		return fmt.Errorf("drawing the plot: %w", err)
	}
	bars.XMin, bars.Color, bars.LineStyle.Width = 1, chart.Colors[0], 0
	p.Add(bars)
	p.X.Min, p.Y.Min, p.Y.Max = 0, min(p.Y.Min, -1), max(p.Y.Max, 1)
	return chart.Save(o.plot, 3.2*vg.Inch, p)
}
