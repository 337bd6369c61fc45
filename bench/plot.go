package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/schedsync-go/schedsync/bench/internal/chart"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/internal/harness"
)

const panelHeight = 2.8 * vg.Inch

// plot draws the ratios to the peer in file, one panel for each GOMAXPROCS.
// Bars start at 1× on a logarithmic axis, so that twice and half look alike.
func (res result) plot(file string) error {
	if len(res.challengers()) == 0 {
		return errors.New("only the peer ran")
	}
	var panels []*plot.Plot
	for i, part := range res.byLoad() {
		p, err := part.panel(i == 0)
		if err != nil {
			return err
		}
		panels = append(panels, p)
	}
	shareScale(panels)
	return chart.Save(file, panelHeight, panels...)
}

// byLoad splits res into one result for each load.
func (res result) byLoad() []result {
	var parts []result
	var seen []load
	for _, first := range res.cells {
		if slices.Contains(seen, first.load) {
			continue
		}
		seen = append(seen, first.load)
		part := res
		part.cells = slices.DeleteFunc(slices.Clone(res.cells), func(c cell) bool { return c.load != first.load })
		part.trials = slices.DeleteFunc(slices.Clone(res.trials), func(t *harness.Trial[[]*row]) bool { return t.First[0].cell.load != first.load })
		parts = append(parts, part)
	}
	return parts
}

// panel plots a result whose cells share one load.
func (res result) panel(withLegend bool) (*plot.Plot, error) {
	p := chart.NewPanel(fmt.Sprintf("Throughput relative to %s, GOMAXPROCS = %d on %d CPUs",
		res.peerName(), res.cells[0].load.procs(), measure.CPUs()))
	p.Legend.Top = true
	p.Legend.TextStyle.Font.Size = 10

	challengers := res.challengers()
	width := 0.68 * chart.Width / vg.Length(max(len(res.cells), 6)*len(challengers))
	for i, who := range challengers {
		offset := width * (vg.Length(i) - vg.Length(len(challengers)-1)/2)
		bars, labels, err := ratioBars(res.medianSpeedUps(who), width, offset)
		if err != nil {
			return nil, err
		}
		bars.Color = chart.Colors[i%len(chart.Colors)]
		p.Add(bars)
		if i == 0 {
			p.Add(labels)
		}
		if withLegend {
			p.Legend.Add(who.name, bars)
		}
	}

	var names []string
	for _, c := range res.cells {
		names = append(names, fmt.Sprintf("%s\n%d", c.shape.name, c.goroutines))
	}
	p.NominalX(names...)
	p.X.Min, p.X.Max = -0.5, float64(len(names))-0.5
	p.X.Label.Text = "work and goroutines"
	return p, nil
}

// ratioBars returns a bar for each ratio, and labels that give their values.
func ratioBars(ratios []float64, width, offset vg.Length) (*plotter.BarChart, *plotter.Labels, error) {
	var heights plotter.Values
	var tops plotter.XYLabels
	for i, ratio := range ratios {
		height := math.Log2(ratio)
		heights = append(heights, height)
		tops.XYs = append(tops.XYs, plotter.XY{X: float64(i), Y: max(height, 0)})
		tops.Labels = append(tops.Labels, harness.Ratio(ratio))
	}
	bars, err := plotter.NewBarChart(heights, width)
	if err != nil {
		return nil, nil, err
	}
	bars.Offset, bars.LineStyle.Width = offset, 0
	labels, err := plotter.NewLabels(tops)
	if err != nil {
		return nil, nil, err
	}
	labels.Offset = vg.Point{X: offset, Y: 2}
	for i := range labels.TextStyle {
		labels.TextStyle[i].XAlign, labels.TextStyle[i].Font.Size = draw.XCenter, 9
	}
	return bars, labels, nil
}

// shareScale gives all panels one range, with room on top for the legend.
func shareScale(panels []*plot.Plot) {
	low, high := -1.0, 1.0
	for _, p := range panels {
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
	}
	for _, p := range panels {
		p.Y.Min, p.Y.Max = low, high+1
	}
}
