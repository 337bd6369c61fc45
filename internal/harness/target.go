package harness

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Goal is a limit on the figures of a target's cases.
type Goal struct {
	limit float64
	doubt float64 // a figure that misses this is a suspect
	sign  float64 // 1 if higher figures are better, and -1 if lower ones are
	mean  bool    // the limit is on the geometric mean, not on each figure
}

// EachAtLeast returns the goal that no case be below limit.
func EachAtLeast(limit float64) Goal { return Goal{limit, limit, 1, false} }

// EachAtMost returns the goal that no case be above limit.
func EachAtMost(limit float64) Goal { return Goal{limit, limit, -1, false} }

// MeanAtLeast returns the goal that the geometric mean of the cases be limit or more.
func MeanAtLeast(limit float64) Goal { return Goal{limit, limit, 1, true} }

// MeanAtMost returns the goal that the geometric mean of the cases be limit or less.
func MeanAtMost(limit float64) Goal { return Goal{limit, limit, -1, true} }

// Doubting returns g, with all that misses the stricter limit as a suspect. That
// catches a miss that the first measurement narrowly hid.
func (g Goal) Doubting(stricter float64) Goal {
	g.doubt = stricter
	return g
}

// IsMean reports whether g is for a mean, which says nothing if some cases did not run.
func (g Goal) IsMean() bool { return g.mean }

// reaches reports whether figure is as good as limit. An unknown one is not.
func (g Goal) reaches(figure, limit float64) bool { return g.sign*figure >= g.sign*limit }

// A Target is a goal for some cases.
type Target struct {
	About string
	Goal  Goal
	Cases []Case
	Unit  string // of the figures, such as " ms"; empty for ratios
}

// A Verdict is the outcome of a target, in words.
type Verdict struct {
	About    string
	Goal     string // such as "≥ 0.95×"
	Measured string // the mean or the worst case, with its range
	Met      bool
}

// ErrMissed is the error of a run that missed a target.
var ErrMissed = errors.New("missed, after measuring again")

// Judge measures the suspects of each target again, naming them to progress, and
// returns the verdicts. Where a mean is in doubt, all its cases are suspects. A target
// with no cases gets no verdict.
//
// If any target is missed, the error wraps [ErrMissed] and lists them. A program that
// prints the verdicts must fail with it. Any other error is that of a measurement.
func Judge(targets []Target, progress *log.Logger) ([]Verdict, error) {
	var verdicts []Verdict
	var missed strings.Builder
	for _, t := range targets {
		if len(t.Cases) == 0 {
			continue
		}
		figures, err := t.confirm(progress)
		if err != nil {
			return nil, err
		}
		v := t.verdict(figures)
		if verdicts = append(verdicts, v); !v.Met {
			fmt.Fprintf(&missed, "\n\t%s: %s, for a target of %s", v.About, v.Measured, v.Goal)
		}
	}
	if missed.Len() > 0 {
		return verdicts, fmt.Errorf("%w:%s", ErrMissed, &missed)
	}
	return verdicts, nil
}

// confirm returns each case's figures: the first, or for a suspect the second.
func (t Target) confirm(progress *log.Logger) ([]Series, error) {
	var figures []Series
	for _, c := range t.Cases {
		figures = append(figures, c.first)
	}
	firstMean := mean(figures)
	for i, c := range t.Cases {
		first := c.first.Median()
		if t.Goal.mean {
			first = firstMean
		}
		if t.Goal.reaches(first, t.Goal.doubt) {
			continue
		}
		if err := c.repeat(func() { progress.Printf("measuring %s again", c.name) }); err != nil {
			return nil, err
		}
		figures[i] = c.latest()
	}
	return figures, nil
}

// mean returns the geometric mean of the medians, or NaN if one of them is unknown.
func mean(figures []Series) float64 {
	medians := Each(figures, Series.Median)
	if slices.ContainsFunc(medians, math.IsNaN) {
		return math.NaN()
	}
	return medians.Geomean()
}

func (t Target) verdict(figures []Series) Verdict {
	g, medians := t.Goal, Each(figures, Series.Median)
	figure, detail := mean(figures), "cases "+medians.Spread()
	if !g.mean || len(figures) == 1 {
		figure = slices.MinFunc(medians, func(a, b float64) int { return cmp.Compare(g.sign*a, g.sign*b) }) // NaN is least
		worst := slices.IndexFunc(medians, func(x float64) bool { return cmp.Compare(x, figure) == 0 })
		detail = t.Cases[worst].name + ", rounds " + figures[worst].Spread()
	}
	relation := "≥ "
	if g.sign < 0 {
		relation = "≤ "
	}
	return Verdict{t.About, relation + t.format(g.limit), t.format(figure) + " (" + detail + ")", g.reaches(figure, g.limit)}
}

// format gives x to three digits, so that a near miss does not read as the limit.
func (t Target) format(x float64) string {
	if math.IsNaN(x) {
		return "unknown"
	}
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.3g", x), 64) // formatted as a number
	return strconv.FormatFloat(rounded, 'f', -1, 64) + cmp.Or(t.Unit, "×")
}
