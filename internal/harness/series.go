package harness

import (
	"math"
	"slices"
)

// A Series is a figure for each round, or for each of several cases. NaN stands for
// one that is unknown. The methods leave those out, and give NaN if nothing is left.
type Series []float64

// Each returns the figure of each item.
func Each[Item any](items []Item, figure func(Item) float64) Series {
	s := make(Series, len(items))
	for i, item := range items {
		s[i] = figure(item)
	}
	return s
}

// sorted returns the known figures in order, or a lone NaN.
func (s Series) sorted() Series {
	known := slices.DeleteFunc(slices.Clone(s), math.IsNaN)
	if len(known) == 0 {
		return Series{math.NaN()}
	}
	slices.Sort(known)
	return known
}

// Median returns the middle figure, or the average of the middle two.
func (s Series) Median() float64 {
	s = s.sorted()
	return (s[(len(s)-1)/2] + s[len(s)/2]) / 2
}

// Geomean returns the geometric mean, which is the mean to take of ratios.
func (s Series) Geomean() float64 {
	s = s.sorted()
	var logs float64
	for _, x := range s {
		logs += math.Log(x)
	}
	return math.Exp(logs / float64(len(s)))
}

// Min returns the lowest figure.
func (s Series) Min() float64 { return slices.Min(s.sorted()) }

// Max returns the highest figure.
func (s Series) Max() float64 { return slices.Max(s.sorted()) }

// Spans reports whether x is within the range. Ratios that span 1 show no winner.
func (s Series) Spans(x float64) bool { return s.Min() <= x && x <= s.Max() }

// Spread formats the range, as in "0.90–1.25".
func (s Series) Spread() string {
	if math.IsNaN(s.Min()) {
		return Blank
	}
	return Decimal(s.Min()) + "–" + Decimal(s.Max())
}

// String formats ratios as their median and range, as in "1.10× (0.90–1.25)".
// A single ratio has no range.
func (s Series) String() string {
	if len(s.sorted()) == 1 {
		return Ratio(s.Median())
	}
	return Ratio(s.Median()) + " (" + s.Spread() + ")"
}
