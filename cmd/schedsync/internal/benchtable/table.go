package benchtable

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// A Table collects pairs of times. The zero value is empty.
type Table struct {
	rows      []*row
	unswapped []label
}

type label struct{ pkg, name string }

type row struct {
	label
	times harness.Rounds[float64]
}

// The sides of a row's times.
const standardSide, swappedSide = 0, 1

// Add records two neighbouring runs, and returns the names of the benchmarks
// that only one of them has.
func (t *Table) Add(pkg string, standard, swapped []Time) (unpaired []string) {
	swapped = slices.Clone(swapped)
	for _, a := range standard {
		i := slices.IndexFunc(swapped, func(b Time) bool { return b.Name == a.Name })
		if i < 0 {
			unpaired = append(unpaired, a.Name)
			continue
		}
		r := t.row(pkg, a.Name)
		r.times = append(r.times, []float64{standardSide: a.NsPerOp, swappedSide: swapped[i].NsPerOp})
		swapped = slices.Delete(swapped, i, i+1)
	}
	for _, b := range swapped {
		unpaired = append(unpaired, b.Name)
	}
	return unpaired
}

func (t *Table) row(pkg, name string) *row {
	i := slices.IndexFunc(t.rows, func(r *row) bool { return r.label == label{pkg, name} })
	if i < 0 {
		i, t.rows = len(t.rows), append(t.rows, &row{label: label{pkg, name}})
	}
	return t.rows[i]
}

// Empty reports whether t has no pair of times.
func (t *Table) Empty() bool { return len(t.rows) == 0 }

// SetUnswapped records that the named benchmarks use no lock that the swap
// replaces. They get no ratio, and have no part in the mean.
func (t *Table) SetUnswapped(pkg string, names []string) {
	for _, name := range names {
		t.unswapped = append(t.unswapped, label{pkg, name})
	}
}

const (
	// A row is unsteady if the times of one side differ by more than this factor.
	// Its range of ratios would then describe one freak round.
	steadyWithin = 10

	ratioLegend = `
A ratio is sync's time over schedsync's: above 1, schedsync is faster. The times
are medians, and the spread is the range of the rounds' own ratios. ~ marks a
spread that includes 1, or a single round: the difference may be noise.
`
	unsteadyLegend = `
unsteady: one side's times differ more than tenfold between rounds. Try a longer
-benchtime, and check that the benchmark's work grows with b.N.
`
	unswappedLegend = `
not swapped: the benchmark used no lock that the swap replaces, so its times say
nothing about schedsync. Locks in the standard library, in other modules and in
kept files are the same on both sides.
`
)

// String prints medians, their ratios and the geometric mean of those. t must
// not be empty.
func (t *Table) String() string {
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	line := func(cells ...string) { _, _ = fmt.Fprintln(w, strings.Join(cells, "\t")) } // a Builder cannot fail
	var rated []*row
	pkg := ""
	for _, r := range t.rows {
		if r.pkg != pkg {
			pkg = r.pkg
			line(pkg, "sync", "schedsync", "ratio", "spread")
		}
		cells := []string{"  " + r.name, duration(r.timesOf(standardSide).Median()), duration(r.timesOf(swappedSide).Median())}
		if slices.Contains(t.unswapped, r.label) {
			line(append(cells, "-", "not swapped")...)
			continue
		}
		line(append(cells, harness.Decimal(r.ratio())+"x", r.spread())...)
		rated = append(rated, r)
	}
	legend := ""
	if len(rated) > 0 {
		line("geometric mean", "", "", harness.Decimal(geomean(rated, (*row).ratio))+"x", meanSpread(rated))
		legend = ratioLegend
	}
	if slices.ContainsFunc(rated, (*row).unsteady) {
		legend += unsteadyLegend
	}
	if len(rated) < len(t.rows) {
		legend += unswappedLegend
	}
	_ = w.Flush()
	return out.String() + legend
}

func (r *row) timesOf(side int) harness.Series { return r.times.Figures(side, harness.Itself) }

func (r *row) ratios() harness.Series {
	return r.times.Ratios(standardSide, swappedSide, harness.Itself)
}

// ratio is that of the two medians, so that a reader can check it against them. It lies
// within the range of r.ratios: if no round's ratio exceeds a bound, neither does this one.
func (r *row) ratio() float64 {
	return r.timesOf(standardSide).Median() / r.timesOf(swappedSide).Median()
}

func (r *row) swing(side int) float64 { return r.timesOf(side).Max() / r.timesOf(side).Min() }

func (r *row) unsteady() bool { return max(r.swing(standardSide), r.swing(swappedSide)) > steadyWithin }

func (r *row) spread() string {
	if !r.unsteady() {
		return span(r.ratios(), len(r.times))
	}
	side, times := "sync", r.timesOf(standardSide)
	if r.swing(swappedSide) > r.swing(standardSide) {
		side, times = "schedsync", r.timesOf(swappedSide)
	}
	return fmt.Sprintf("unsteady ~ (%s: %s to %s)", side, duration(times.Min()), duration(times.Max()))
}

// meanSpread returns the range of the rounds' means, widened to hold the mean of
// the rows' ratios. That can lie outside it, as medians come from different rounds.
func meanSpread(rows []*row) string {
	if slices.ContainsFunc(rows, (*row).unsteady) {
		return "unsteady ~"
	}
	shortest := slices.MinFunc(rows, func(a, b *row) int { return len(a.times) - len(b.times) })
	var means harness.Series
	for i := range shortest.times {
		means = append(means, geomean(rows, func(r *row) float64 { return r.ratios()[i] }))
	}
	return span(append(means, geomean(rows, (*row).ratio)), len(means))
}

func geomean(rows []*row, pick func(*row) float64) float64 { return harness.Each(rows, pick).Geomean() }

// span prints the range of ratios, which come from so many rounds.
func span(ratios harness.Series, rounds int) string {
	text := harness.Decimal(ratios.Min()) + "-" + harness.Decimal(ratios.Max())
	if rounds == 1 || ratios.Spans(1) {
		text += " ~"
	}
	return text
}

func duration(ns float64) string {
	units := []string{"ns", "µs", "ms", "s"}
	for ns >= 1000 && len(units) > 1 {
		ns, units = ns/1000, units[1:]
	}
	return fmt.Sprintf("%.4g %s", ns, units[0])
}
