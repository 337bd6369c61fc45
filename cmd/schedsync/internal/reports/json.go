package reports

import (
	"encoding/json"
	"io"
	"maps"
	"slices"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// The format of -json. Programs read it, so fields may be added but not changed.
type (
	jsonResult struct {
		Reports  []jsonReport `json:"reports"`
		Ignored  int          `json:"ignored"`
		Standard int          `json:"hiddenStandard"`
		Lost     uint64       `json:"lost,omitzero"`
		Seed     *uint64      `json:"seed,omitzero"`
	}
	jsonReport struct {
		Kind   string       `json:"kind"`
		ByType bool         `json:"byType,omitzero"`
		Locks  []jsonLock   `json:"locks"`
		Ignore string       `json:"ignore"`
		Cases  [][]jsonCall `json:"cases"`
		Steps  []jsonCall   `json:"steps"`
	}
	jsonLock struct {
		Name    string `json:"name"`
		Package string `json:"package"`
	}
	jsonCall struct {
		Role      string `json:"role"`
		Lock      string `json:"lock"`
		Goroutine uint64 `json:"goroutine"`
		Others    int    `json:"others,omitzero"`
		Read      bool   `json:"read"`
		jsonStack
		Now *jsonNow `json:"now,omitzero"`
	}
	jsonNow struct {
		State   string `json:"state"`
		ForGood bool   `json:"forGood"`
		jsonStack
	}
	jsonStack struct {
		Stack []jsonFrame `json:"stack"`
		Cut   bool        `json:"cut,omitzero"`
	}
	jsonFrame struct {
		Function string `json:"function"`
		File     string `json:"file"`
		Line     int    `json:"line"`
	}
)

var jsonRoles = [finding.Roles]string{
	finding.Took: "took", finding.Asked: "asked", finding.Waits: "waits", finding.GaveUp: "gave-up",
	finding.Holds: "holds", finding.HoldsPermits: "holds", finding.Unheld: "no-holder",
	finding.AwaitsReaders: "waits", finding.Reads: "holds", finding.Blocked: "blocked", finding.Started: "started",
	finding.AwaitsGroup: "waits-for-group", finding.Member: "member-took",
}

// WriteJSON writes the result as one object.
func (result Result) WriteJSON(w io.Writer) error {
	out := jsonResult{[]jsonReport{}, result.Ignored, result.Standard, result.Lost, result.Seed}
	for _, r := range result.Reports {
		first := r.cases[0]
		report := jsonReport{Kind: first.Kind.String(), ByType: first.ByType, Locks: []jsonLock{}, Ignore: first.ignoreLine(), Steps: jsonCalls(first.Steps)}
		for _, l := range sorted(slices.Collect(maps.Values(first.locks))) {
			report.Locks = append(report.Locks, jsonLock{l.Name, l.Package})
		}
		for _, c := range r.cases {
			for _, steps := range c.parts() {
				report.Cases = append(report.Cases, jsonCalls(steps))
			}
		}
		out.Reports = append(out.Reports, report)
	}
	return writeIndented(w, out)
}

func writeIndented[T jsonResult | sarifLog](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// parts returns the steps of c as JSON's cases. For a hang, each is one waiter and then the
// holders of its lock.
func (c *instance) parts() (parts [][]finding.Step) {
	holders := map[uint64][]finding.Step{}
	for _, s := range c.Steps {
		if s.Role.IsHold() {
			holders[s.Lock] = append(holders[s.Lock], s)
		}
	}
	for _, s := range c.Steps {
		if s.Role.IsWait() {
			parts = append(parts, append([]finding.Step{s}, holders[s.Lock]...))
		}
	}
	if parts == nil {
		return [][]finding.Step{c.Steps}
	}
	return parts
}

func jsonCalls(steps []finding.Step) (calls []jsonCall) {
	for _, s := range steps {
		call := jsonCall{jsonRoles[s.Role], s.Name, s.Goroutine, s.Others, s.Shared, jsonStackOf(s.Stack), nil}
		if s.Now.Ended {
			call.Now = &jsonNow{"ended", false, jsonStackOf(s.Now.Stack)}
		} else if s.Now.State != "" {
			call.Now = &jsonNow{s.Now.State, s.Now.ForGood, jsonStackOf(s.Now.Stack)}
		}
		calls = append(calls, call)
	}
	return calls
}

func jsonStackOf(s finding.Stack) jsonStack {
	frames := []jsonFrame{}
	for _, f := range s.Frames {
		frames = append(frames, jsonFrame{f.Function, f.File, f.Line})
	}
	return jsonStack{frames, s.Cut}
}
