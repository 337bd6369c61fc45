package bench

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

// A Table collects pairs of times. The zero value is empty.
type Table struct{ rows []*row }

type row struct {
	pkg, name string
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
	i := slices.IndexFunc(t.rows, func(r *row) bool { return r.pkg == pkg && r.name == name })
	if i < 0 {
		i, t.rows = len(t.rows), append(t.rows, &row{pkg: pkg, name: name})
	}
	return t.rows[i]
}

// Empty reports whether t has no pair of times.
func (t *Table) Empty() bool { return len(t.rows) == 0 }

// String prints medians, ranges and their geometric mean. t must not be empty.
func (t *Table) String() string {
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	line := func(cells ...string) { _, _ = fmt.Fprintln(w, strings.Join(cells, "\t")) } // a Builder cannot fail
	pkg, rounds := "", math.MaxInt
	for _, r := range t.rows {
		if r.pkg != pkg {
			pkg = r.pkg
			line(pkg, "sync", "schedsync", "ratio", "spread")
		}
		line("  "+r.name, duration(median(r.standard)), duration(median(r.swapped)), ratio(median(r.ratios)), spread(r.ratios))
		rounds = min(rounds, len(r.ratios))
	}
	byRound := make([]float64, rounds)
	for i := range byRound {
		byRound[i] = t.geomean(func(ratios []float64) float64 { return ratios[i] })
	}
	line("geometric mean", "", "", ratio(t.geomean(median)), spread(byRound))
	_ = w.Flush()
	return out.String() + `
A ratio is sync's time over schedsync's: above 1, schedsync is faster. It is the
median of the rounds, and the spread is their range. ~ marks a spread that
includes 1, or a single round: the difference may be noise.
`
}

func (t *Table) geomean(pick func(ratios []float64) float64) float64 {
	sum := 0.0
	for _, r := range t.rows {
		sum += math.Log(pick(r.ratios))
	}
	return math.Exp(sum / float64(len(t.rows)))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func ratio(r float64) string { return fmt.Sprintf("%.2fx", r) }

func spread(ratios []float64) string {
	low, high := slices.Min(ratios), slices.Max(ratios)
	text := fmt.Sprintf("%.2f-%.2f", low, high)
	if len(ratios) == 1 || low <= 1 && 1 <= high {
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
