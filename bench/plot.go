package main

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	plotWidth   = 8.5 * vg.Inch
	panelHeight = 2.8 * vg.Inch
	plotMargin  = 0.1 * vg.Inch
)

// barColors stay distinct under the common kinds of colour blindness.
var barColors = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x99, 0x99, 0x99, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0xf0, 0xe4, 0x42, 0xff},
}

// plot draws the ratios to the peer in file, one panel for each GOMAXPROCS.
// Bars start at 1× on a logarithmic axis, so that twice and half look alike.
func (res result) plot(file string) error {
	if len(res.challengers()) == 0 {
		return errors.New("only the peer ran")
	}
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	plotter.DefaultFont = plot.DefaultFont

	var panels []*plot.Plot
	for i, part := range res.byLoad() {
		p, err := part.panel(i == 0)
		if err != nil {
			return err
		}
		panels = append(panels, p)
	}
	shareScale(panels)

	canvas, err := draw.NewFormattedCanvas(plotWidth, panelHeight*vg.Length(len(panels)), filepath.Ext(file)[1:])
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White) // a transparent plot is illegible on a dark page
	page.Fill(page.Path())
	tiles := draw.Tiles{
		Cols: 1, Rows: len(panels), PadY: plotMargin,
		PadTop: plotMargin, PadBottom: plotMargin, PadLeft: plotMargin, PadRight: plotMargin,
	}
	for i, p := range panels {
		p.Draw(tiles.At(page, 0, i))
	}
	var encoded bytes.Buffer
	if _, err := canvas.WriteTo(&encoded); err != nil {
		return err
	}
	return os.WriteFile(file, encoded.Bytes(), 0o666)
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
		part.rows = slices.DeleteFunc(slices.Clone(res.rows), func(r *row) bool { return r.cell.load != first.load })
		parts = append(parts, part)
	}
	return parts
}

// panel plots a result whose cells share one load.
func (res result) panel(withLegend bool) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text = fmt.Sprintf("Throughput relative to %s, GOMAXPROCS = %d on %d CPUs",
		res.peerName(), res.cells[0].load.procs(), cpus())
	p.Legend.Top = true
	p.Legend.TextStyle.Font.Size = 10
	p.Y.Tick.Marker = plot.TickerFunc(doublingTicks)
	rules := plotter.NewGrid()
	rules.Vertical.Color, rules.Horizontal.Color = nil, color.Gray{Y: 0xdd}
	p.Add(rules)

	challengers := res.challengers()
	width := 0.68 * plotWidth / vg.Length(max(len(res.cells), 6)*len(challengers))
	for i, who := range challengers {
		offset := width * (vg.Length(i) - vg.Length(len(challengers)-1)/2)
		bars, labels, err := ratioBars(res.medianSpeedUps(who), width, offset)
		if err != nil {
			return nil, err
		}
		bars.Color = barColors[i%len(barColors)]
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
	p.X.Label.TextStyle.Font.Size = 10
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
		tops.Labels = append(tops.Labels, formatRatio(ratio))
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

// doublingTicks labels an axis of base-2 logarithms with the ratios.
func doublingTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for power := math.Ceil(low); power <= high; power++ {
		label := fmt.Sprintf("%g×", math.Exp2(power))
		if power < 0 {
			label = fmt.Sprintf("1/%g×", math.Exp2(-power))
		}
		ticks = append(ticks, plot.Tick{Value: power, Label: label})
	}
	return ticks
}
