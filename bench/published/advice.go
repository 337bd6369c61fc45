package main

import (
	"context"
	"encoding/json"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// From notableGain on, profile must advise the swap. Below level is a loss, where it must not.
const notableGain, level = 1.3, 0.95

var procsSuffix = regexp.MustCompile(`-\d+$`)

// advisedToSwap returns the benchmarks in which any lock of a JSON report gets that advice.
func advisedToSwap(report []byte) ([]string, error) {
	var parsed struct {
		Locks []struct {
			Benchmarks []struct{ Name, Advice string }
		}
	}
	err := json.Unmarshal(report, &parsed)
	names := []string{}
	for _, lock := range parsed.Locks {
		for _, b := range lock.Benchmarks {
			if b.Advice == "swap it" {
				names = append(names, procsSuffix.ReplaceAllString(strings.TrimPrefix(b.Name, "Benchmark"), ""))
			}
		}
	}
	return names, err
}

// judgeAdvice files the gain of each of a module's benchmarks under its advice.
func (p *profileTrial) judgeAdvice(ctx context.Context, s subject, dir string, advisesSwap func(string) bool) error {
	all, err := p.gains(ctx, dir, ".", p.rounds)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		trial, _ := harness.Try(p.rounds, func(rounds int) (harness.Series, error) { // the first call cannot fail
			if rounds == p.rounds {
				return all[name], nil
			}
			alone, err := p.gains(ctx, dir, "^Benchmark"+strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^")+"$", rounds)
			return alone[name], err
		})
		gain := trial.Case(s.benchmark+"'s "+name, slices.Clone)
		if advisesSwap(name) {
			p.swapped = append(p.swapped, gain)
			p.advice.Add(s.benchmark, name, "swap it", all[name].String())
		} else if p.notSwapped = append(p.notSwapped, gain); all[name].Median() >= notableGain {
			p.advice.Add(s.benchmark, name, "other", all[name].String())
		}
	}
	return nil
}

// gains runs "schedsync compare", and returns each round's ratio for each benchmark.
func (p *profileTrial) gains(ctx context.Context, dir, pattern string, rounds int) (map[string]harness.Series, error) {
	log.Printf("%s: compare", filepath.Base(dir))
	checkout, err := scratch.Checkout(ctx)
	if err != nil {
		return nil, err
	}
	raw := filepath.Join(p.temp, "raw.txt")
	_, err = scratch.Command{Dir: dir, Env: []string{"GOWORK=off"}, Args: []string{
		p.tool, "compare", "-lib", checkout, "-raw", raw, "-bench", pattern, "-count", strconv.Itoa(rounds), "-benchtime", p.benchtime.String(), ".",
	}}.Output(ctx)
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(raw)
	return gainsIn(string(text)), err
}

// gainsIn reads the file of compare's -raw, in which the two sides of a round follow each other.
func gainsIn(raw string) map[string]harness.Series {
	gains, standard := map[string]harness.Series{}, results{}
	for run := range strings.SplitSeq(raw, "\n\n") {
		if strings.Contains(run, "locks: sync\n") {
			standard = parse(run)
			continue
		}
		for _, r := range parse(run) {
			gains[r.name] = append(gains[r.name], r.rate/standard.find(r.name).rate)
		}
	}
	return gains
}
