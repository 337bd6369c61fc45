package ranking

import (
	"encoding/json"
	"io"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// The format of -json. Programs read it, so fields may be added but not changed.
type (
	jsonRanking struct {
		Locks  []jsonLock `json:"locks"`
		Lost   uint64     `json:"lost,omitzero"`
		Unsure bool       `json:"unsure,omitzero"`
	}
	jsonLock struct {
		Name    string `json:"name"`
		Package string `json:"package"`
		Origin  string `json:"origin"`
		jsonAdvice
		jsonTally
		Calls      []jsonCall      `json:"calls"`
		Benchmarks []jsonBenchmark `json:"benchmarks"`
		Keys       []jsonKey       `json:"keys"`
		Ongoing    []jsonOngoing   `json:"ongoing"`
	}
	jsonAdvice struct {
		Advice verdict    `json:"advice"`
		Reason string     `json:"reason"`
		Change *jsonFrame `json:"change,omitzero"`
	}
	jsonTally struct {
		Acquisitions  uint64        `json:"acquisitions"`
		Contended     uint64        `json:"contended"`
		Reads         uint64        `json:"reads"`
		ParallelReads uint64        `json:"parallelReads"`
		Waits         jsonSpread    `json:"waits"`
		Holds         jsonSpread    `json:"holds"`
		SlowHold      time.Duration `json:"blamedHoldNs"`
	}
	jsonSpread struct {
		Total   time.Duration `json:"totalNs"`
		P50     time.Duration `json:"p50Ns"`
		P99     time.Duration `json:"p99Ns"`
		Longest time.Duration `json:"longestNs"`
	}
	jsonBenchmark struct {
		Name     string        `json:"name"`
		Duration time.Duration `json:"durationNs"`
		jsonAdvice
		jsonTally
	}
	jsonCall struct {
		jsonFrame
		Caused time.Duration `json:"causedNs"`
		jsonTally
		jsonStack
	}
	jsonKey struct {
		Key    string        `json:"key"`
		Waits  uint64        `json:"waits"`
		Waited time.Duration `json:"waitedNs"`
	}
	jsonOngoing struct {
		Role      string        `json:"role"`
		Read      bool          `json:"read,omitzero"`
		Age       time.Duration `json:"ageNs"`
		Goroutine uint64        `json:"goroutine"`
		Ended     bool          `json:"ended,omitzero"`
		Others    int           `json:"others,omitzero"`
		Key       string        `json:"key,omitzero"`
		jsonFrame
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

// WriteJSON writes the ranking as one object.
func (r *Ranking) WriteJSON(w io.Writer) error {
	out := jsonRanking{[]jsonLock{}, r.Lost, r.unsure}
	for _, row := range r.rows {
		out.Locks = append(out.Locks, row.json())
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

var origins = [...]string{locknames.Own: "own", locknames.Dependency: "dependency", locknames.Standard: "standard"}

func (r *row) json() jsonLock {
	l := jsonLock{
		r.lock.Name, r.lock.Package, origins[r.lock.Origin], r.advice.json(r.advice.reason()), r.tally.json(),
		[]jsonCall{}, []jsonBenchmark{}, []jsonKey{}, []jsonOngoing{},
	}
	for _, c := range r.calls {
		l.Calls = append(l.Calls, jsonCall{jsonFrame(c.place), c.caused, c.tally.json(), c.heaviest.jsonStack()})
	}
	for _, p := range r.benchmarks() {
		l.Benchmarks = append(l.Benchmarks, jsonBenchmark{p.benchmark, p.running(), p.advice.json(p.advice.why), p.json()})
	}
	for _, k := range r.keys {
		l.Keys = append(l.Keys, jsonKey{k.Text, k.Waits, k.Waited})
	}
	for _, o := range r.ongoing {
		role := "holds"
		if o.Waits {
			role = "waits"
		}
		l.Ongoing = append(l.Ongoing, jsonOngoing{role, !o.Waits && o.entry.Shared, o.Age, o.Goroutine, o.Ended, o.others, o.Key, jsonFrame(o.place), o.entry.jsonStack()})
	}
	return l
}

func (a advice) json(reason string) jsonAdvice {
	if a.change == nil {
		return jsonAdvice{a.verdict, reason, nil}
	}
	return jsonAdvice{a.verdict, reason, new(jsonFrame(a.change.place))}
}

func (t *tally) json() jsonTally {
	return jsonTally{t.acquisitions, t.contended, t.reads, t.overlapped, t.waits.json(), t.holds.json(), t.cause()}
}

func (s *spread) json() jsonSpread {
	return jsonSpread{s.total, s.percentile(50), s.percentile(99), s.longest}
}

func (e *entry) jsonStack() jsonStack {
	frames := []jsonFrame{}
	for _, f := range e.frames() {
		frames = append(frames, jsonFrame{f.Function, f.File, f.Line})
	}
	return jsonStack{frames, e.Stack.Cut}
}
