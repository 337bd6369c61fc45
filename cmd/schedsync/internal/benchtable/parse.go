// Package benchtable reads the output of Go benchmarks, and tabulates two sets of
// their times against each other.
package benchtable

import (
	"regexp"
	"strconv"
	"strings"
)

// A Time is the result of one run of a benchmark.
type Time struct {
	Name    string
	NsPerOp float64

	columns string // the count of iterations, the time and any other metrics
	output  string // all that was printed since the previous result
}

var (
	nameColumn  = regexp.MustCompile(`Benchmark(\S*) *\t`)
	timeColumns = regexp.MustCompile(`\d+\t *([\d.]+) ns/op(?:\t *[-\d.]+ \S+)*`)
)

// Parse returns the times in the output of a test binary. What a benchmark
// prints may come between its name and its time.
func Parse(output string) []Time {
	var times []Time
	name, named := "", false
	start, end := 0, 0
	for line := range strings.Lines(output) {
		end += len(line)
		if m := nameColumn.FindStringSubmatch(line); m != nil {
			name, named = m[1], true
		}
		if m := timeColumns.FindStringSubmatch(line); m != nil && named {
			if ns, err := strconv.ParseFloat(m[1], 64); err == nil && ns > 0 {
				times = append(times, Time{name, ns, m[0], output[start:end]})
			}
			named, start = false, end
		}
	}
	return times
}

// A Filter is a value of go test's -bench: alternatives, each with a regular
// expression for the benchmark function and others for its sub-benchmarks.
type Filter []alternative

type alternative struct {
	function *regexp.Regexp
	below    string // empty, or starting with a slash
}

// ParseFilter parses a value of -bench.
func ParseFilter(pattern string) (Filter, error) {
	var f Filter
	for _, text := range splitOutsideBrackets(pattern, '|') {
		levels := splitOutsideBrackets(text, '/')
		for _, level := range levels {
			if _, err := regexp.Compile(level); err != nil {
				return nil, err
			}
		}
		f = append(f, alternative{regexp.MustCompile(levels[0]), text[len(levels[0]):]})
	}
	return f, nil
}

// Only returns the -bench that runs what f selects of one function, or nothing
// if f selects none of it.
func (f Filter) Only(function string) string {
	var patterns []string
	for _, a := range f {
		if a.function.MatchString(function) {
			patterns = append(patterns, "^"+function+"$"+a.below)
		}
	}
	return strings.Join(patterns, "|")
}

func splitOutsideBrackets(pattern string, separator byte) []string {
	var parts []string
	start, groups, inClass := 0, 0, false
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\':
			i++
		case c == '[' || c == ']':
			inClass = c == '['
		case inClass:
		case c == '(':
			groups++
		case c == ')':
			groups--
		case c == separator && groups == 0:
			parts, start = append(parts, pattern[start:i]), i+1
		}
	}
	return append(parts, pattern[start:])
}
