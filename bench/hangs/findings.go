package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// findings counts the reports of each kind.
type findings map[string]int

func (f findings) kinds() []string { return slices.Sorted(maps.Keys(f)) }

func (f findings) String() string {
	if len(f) == 0 {
		return "none"
	}
	var counts []string
	for _, kind := range f.kinds() {
		counts = append(counts, fmt.Sprintf("%d %s", f[kind], kind))
	}
	return strings.Join(counts, ", ")
}

// readCheck reads the output of "check -json". To print no list of reports is an
// error, so that a broken check is not taken to have found nothing.
func readCheck(out scratch.Outcome) (findings, error) {
	var printed struct {
		Reports *[]struct{ Kind string }
	}
	err := json.Unmarshal(out.Stdout, &printed)
	if err == nil && printed.Reports == nil {
		err = errors.New("no list of reports")
	}
	if err != nil {
		return nil, fmt.Errorf("reading check's JSON: %w\n%s", err, out.Stderr[max(0, len(out.Stderr)-1000):])
	}
	found := findings{}
	for _, r := range *printed.Reports {
		found[r.Kind]++
	}
	return found, nil
}

var leakedGoroutine = regexp.MustCompile(`(?m)^goroutine \d+ .*\(leaked\)`)

func readLeakProfile(out scratch.Outcome) (findings, error) {
	if n := len(leakedGoroutine.FindAll(out.Stdout, -1)); n > 0 {
		return findings{"leaked": n}, nil
	}
	return nil, nil
}

func readGoleak(out scratch.Outcome) (findings, error) {
	if bytes.Contains(out.Stdout, []byte("found unexpected goroutines")) {
		return findings{"running": 1}, nil
	}
	return nil, nil
}

func readGoDeadlock(out scratch.Outcome) (findings, error) {
	found := findings{}
	for line := range bytes.Lines(out.Stderr) {
		rest, ok := bytes.CutPrefix(line, []byte("POTENTIAL DEADLOCK:"))
		switch {
		case !ok:
		case bytes.Contains(rest, []byte("Recursive locking")):
			found["recursive"]++
		case bytes.Contains(rest, []byte("Inconsistent locking")):
			found["order"]++
		default:
			found["timeout"]++
		}
	}
	return found, nil
}
