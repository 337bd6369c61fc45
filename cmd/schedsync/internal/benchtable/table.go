package benchtable

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

// A Table collects pairs of times. The zero value is empty.
type Table struct {
	rows      []*row
	unswapped []label
}

type label struct{ pkg, name string }

type row struct {
	label
	// One element for each pair of runs.
	standard, swapped, ratios []float64
}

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
		r.standard = append(r.standard, a.NsPerOp)
		r.swapped = append(r.swapped, swapped[i].NsPerOp)
		r.ratios = append(r.ratios, a.NsPerOp/swapped[i].NsPerOp)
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
		cells := []string{"  " + r.name, duration(median(r.standard)), duration(median(r.swapped))}
		if slices.Contains(t.unswapped, r.label) {
			line(append(cells, "-", "not swapped")...)
			continue
		}
		line(append(cells, factor(r.ratio())+"x", r.spread())...)
		rated = append(rated, r)
	}
	legend := ""
	if len(rated) > 0 {
		line("geometric mean", "", "", factor(geomean(rated, (*row).ratio))+"x", meanSpread(rated))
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

// ratio lies within the range of r.ratios: if no round's ratio exceeds a bound,
// neither does that of the medians.
func (r *row) ratio() float64 { return median(r.standard) / median(r.swapped) }

func swing(times []float64) float64 { return slices.Max(times) / slices.Min(times) }

func (r *row) unsteady() bool { return max(swing(r.standard), swing(r.swapped)) > steadyWithin }

func (r *row) spread() string {
	if !r.unsteady() {
		return span(r.ratios, len(r.ratios))
	}
	side, times := "sync", r.standard
	if swing(r.swapped) > swing(times) {
		side, times = "schedsync", r.swapped
	}
	return fmt.Sprintf("unsteady ~ (%s: %s to %s)", side, duration(slices.Min(times)), duration(slices.Max(times)))
}

// meanSpread returns the range of the rounds' means, widened to hold the mean of
// the rows' ratios. That can lie outside it, as medians come from different rounds.
func meanSpread(rows []*row) string {
	if slices.ContainsFunc(rows, (*row).unsteady) {
		return "unsteady ~"
	}
	shortest := slices.MinFunc(rows, func(a, b *row) int { return len(a.ratios) - len(b.ratios) })
	var means []float64
	for i := range shortest.ratios {
		means = append(means, geomean(rows, func(r *row) float64 { return r.ratios[i] }))
	}
	return span(append(means, geomean(rows, (*row).ratio)), len(means))
}

func geomean(rows []*row, pick func(*row) float64) float64 {
	sum := 0.0
	for _, r := range rows {
		sum += math.Log(pick(r))
	}
	return math.Exp(sum / float64(len(rows)))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// factor prints a ratio with two decimals, or as many as two digits take.
func factor(r float64) string {
	return fmt.Sprintf("%.*f", max(2, 1-int(math.Floor(math.Log10(r)))), r)
}

// span prints the range of ratios, which come from so many rounds.
func span(ratios []float64, rounds int) string {
	low, high := slices.Min(ratios), slices.Max(ratios)
	text := factor(low) + "-" + factor(high)
	if rounds == 1 || low <= 1 && 1 <= high {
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
