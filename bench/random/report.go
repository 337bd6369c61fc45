package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// percentiles are the waits that are reported.
var percentiles = []struct {
	name string
	q    float64
}{{"p50", 0.5}, {"p90", 0.9}, {"p99", 0.99}, {"max", 1}}

func progressOf(s *measure.Sample) float64 { return s.Progress }

// details gives t on two lines. Each pair of figures is ours, then the peer's.
func (t *trial) details() string {
	pair := func(r rounds, figure func(*measure.Sample) float64, format func(float64) string) string {
		both := format(r.Figures(ourSide, figure).Median()) + "/" + format(r.Figures(peerSide, figure).Median())
		return strings.ReplaceAll(both, " ", "")
	}
	r := t.Latest
	text := fmt.Sprintf("%s #%d %v\n      %d rounds %s  ops/s %s  CPU/op %s ", harness.Ratio(t.latestSpeedUp()), t.number, t.spec,
		len(r), speedUps(r).Spread(),
		pair(r, (*measure.Sample).Rate, harness.Rate), pair(r, (*measure.Sample).CPUPerOp, harness.Nanoseconds))
	for _, p := range percentiles {
		text += " " + p.name + " " + pair(t.timed, measure.Wait(p.q), harness.Nanoseconds)
	}
	if t.spec.Bystanders.Count > 0 {
		text += "  bystanders' CPUs " + pair(r, progressOf, func(x float64) string { return fmt.Sprintf("%.2f", x) })
	}
	return text
}

// replay returns the command that measures the trials again.
func replay(o options, trials ...*trial) string {
	command := "go run"
	if measure.Purego() {
		command += " -tags purego"
	}
	command += " ./random"
	if o.control {
		command += " -control"
	}
	var numbers []string
	for _, t := range trials {
		numbers = append(numbers, strconv.Itoa(t.number))
	}
	return fmt.Sprintf("%s -seed %d -only %s", command, o.seed, strings.Join(numbers, ","))
}

// below returns the trials whose latest ratio is under limit, worst first.
func below(trials []*trial, limit float64) []*trial {
	low := slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return t.latestSpeedUp() >= limit })
	slices.SortFunc(low, func(a, b *trial) int { return cmp.Compare(a.latestSpeedUp(), b.latestSpeedUp()) })
	return low
}

func worst(trials []*trial) float64 { return below(trials, math.Inf(1))[0].latestSpeedUp() }

// mean returns the geometric mean of a ratio, over the trials that have one.
func mean(trials []*trial, ratio func(*trial) float64) float64 {
	return slices.DeleteFunc(harness.Each(trials, ratio), func(r float64) bool { return r <= 0 || math.IsInf(r, 0) }).Geomean()
}

func (t *trial) speedUp() float64       { return speedUps(t.First).Median() }
func (t *trial) latestSpeedUp() float64 { return speedUps(t.Latest).Median() }

func (t *trial) cpuRatio() float64 {
	if t.spec.Bystanders.Count > 0 {
		return math.NaN()
	}
	return t.First.Ratios(ourSide, peerSide, (*measure.Sample).CPUPerOp).Median()
}

// progressRatio compares totals, as bystanders may get no turn in a single run.
func (t *trial) progressRatio() float64 {
	var ours, peer float64
	for _, round := range t.First {
		ours, peer = ours+round[ourSide].Progress, peer+round[peerSide].Progress
	}
	return ours / peer
}

// report returns the losses, the means by dimension, and the totals. All trials have one peer.
func report(o options, trials []*trial) string {
	var lines []string
	peer := trials[0].peer.Name
	if losses := below(trials, lossBelow); len(losses) > 0 {
		title := "Losses"
		if o.quick {
			title = "Suspects, measured once"
		}
		lines = append(lines, "", table.PlainText.Heading(title+" ("+o.ours().Name+"/"+peer+")"))
		for _, t := range losses {
			lines = append(lines, t.details(), "      "+replay(o, t))
		}
		lines = append(lines, "All of them: "+replay(o, losses...))
	}
	lines = append(lines, "", table.PlainText.Heading("Geometric means of the ratios to "+peer),
		"More throughput and bystander progress are better; less CPU and shorter waits are better.",
		breakdown(trials).Render(table.PlainText))

	totals := fmt.Sprintf("Seed %d, %d workloads against %s: geometric mean %.3f×, worst %.2f×; %d below %g×, %d below %g×.",
		o.seed, len(trials), peer, mean(trials, (*trial).speedUp), worst(trials),
		len(below(trials, lossBelow)), lossBelow, len(below(trials, suspectBelow)), suspectBelow)
	return strings.Join(append(lines, totals), "\n")
}

func breakdown(trials []*trial) table.Table {
	tab := table.Table{Header: []string{"workloads", "n", "throughput", "worst", "losses", "CPU/op"}, Labels: 1}
	for _, p := range percentiles {
		tab.Header = append(tab.Header, p.name+" wait")
	}
	tab.Header = append(tab.Header, "bystanders")
	for _, g := range groups() {
		members := slices.DeleteFunc(slices.Clone(trials), func(t *trial) bool { return !g.has(t.spec) })
		if len(members) == 0 {
			continue
		}
		row := []string{
			g.name, strconv.Itoa(len(members)), harness.Ratio(mean(members, (*trial).speedUp)), harness.Ratio(worst(members)),
			strconv.Itoa(len(below(members, lossBelow))), harness.Ratio(mean(members, (*trial).cpuRatio)),
		}
		for _, p := range percentiles {
			row = append(row, harness.Ratio(mean(members, func(t *trial) float64 { return t.timed.Ratios(ourSide, peerSide, measure.Wait(p.q)).Median() })))
		}
		tab.Add(append(row, harness.Ratio(mean(members, (*trial).progressRatio)))...)
	}
	return tab.WithoutBlankColumns()
}
