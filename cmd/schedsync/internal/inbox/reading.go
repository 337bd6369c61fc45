package inbox

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A program is what stays the same between readings of one process.
type program struct {
	calls  map[uint64][]finding.Frame // by return address
	stacks map[string]*finding.Stack  // by their addresses
}

// A reading is the objects of one process's profile. If that is running, they may refer to others
// that came too late.
type reading struct {
	*program
	process      layout.Process
	measurements map[uint64]*Benchmark
	benchmarks   map[string]*Benchmark
	sites        []rawSite
	bins         []layout.Bins
	counters     []layout.Counter
	keys         []layout.Key

	goroutines []layout.Goroutine
	shelved    []layout.Hold
	queues     []layout.Queue
}

type rawSite struct {
	layout.Site
	addresses []byte
}

// decode calls use with an object's fixed part and its rest.
func decode[T any](o object, use func(fixed *T, rest []byte)) error {
	var fixed T
	n, err := binary.Decode(o.content, binary.NativeEndian, &fixed)
	if err == nil {
		use(&fixed, o.content[n:])
	}
	return err
}

func (r *reading) add(o object) error {
	switch o.kind {
	case layout.ProcessObject:
		return decode(o, func(p *layout.Process, _ []byte) { r.process = *p })
	case layout.BenchmarkObject:
		return decode(o, r.addMeasurement)
	case layout.SiteObject:
		return r.addSite(o)
	case layout.AddressObject:
		return decode(o, r.addAddress)
	case layout.BinsObject:
		return decode(o, func(b *layout.Bins, _ []byte) { r.bins = append(r.bins, *b) })
	case layout.CountersObject:
		return decode(o, func(c *layout.Counters, _ []byte) { r.counters = append(r.counters, c[:]...) })
	case layout.KeysObject:
		return decode(o, func(sets *layout.Keys, _ []byte) {
			for _, set := range sets {
				r.keys = append(r.keys, set[:]...)
			}
		})
	case layout.GoroutineObject:
		return decode(o, func(g *layout.Goroutine, _ []byte) { r.goroutines = append(r.goroutines, *g) })
	case layout.ShelvesObject:
		return decode(o, func(shelves *layout.Shelves, _ []byte) {
			for _, shelf := range shelves {
				r.shelved = append(r.shelved, shelf.Holds[:]...)
			}
		})
	case layout.QueuesObject:
		return decode(o, func(lines *layout.Queues, _ []byte) {
			for _, line := range lines {
				r.queues = append(r.queues, line.Queues[:]...)
			}
		})
	}
	return nil
}

// addMeasurement passes over one that has no duration. That was a benchmark's preparation.
func (r *reading) addMeasurement(m *layout.Benchmark, text []byte) {
	if m.Duration == 0 {
		return
	}
	name := (&layout.Reader{Rest: string(text)}).Field()
	if m.Procs > 1 {
		name = fmt.Sprintf("%s-%d", name, m.Procs)
	}
	if r.benchmarks[name] == nil {
		r.benchmarks[name] = &Benchmark{Name: name}
	}
	r.benchmarks[name].Duration += time.Duration(m.Duration)
	r.measurements[m.ID] = r.benchmarks[name]
}

func (r *reading) addSite(o object) error {
	var s layout.Site
	n, err := binary.Decode(o.content, binary.NativeEndian, &s)
	if err != nil || s.Depth > uint64(len(o.content)-n)/8 {
		return errors.New("a call stack is cut off")
	}
	if s.ID != 0 {
		r.sites = append(r.sites, rawSite{s, o.content[n:][:8*s.Depth]})
	}
	return nil
}

func (r *reading) addAddress(a *layout.Address, text []byte) {
	if _, known := r.calls[a.PC]; !known && a.PC != 0 {
		r.calls[a.PC] = (&layout.Reader{Rest: string(text)}).Stack().Frames
	}
}

// stack returns nil if one of the site's addresses is not known yet.
func (p *program) stack(s *rawSite) *finding.Stack {
	if stack := p.stacks[string(s.addresses)]; stack != nil {
		return stack
	}
	stack := &finding.Stack{Cut: s.Cut != 0}
	for pc := range slices.Chunk(s.addresses, 8) {
		frames, ok := p.calls[binary.NativeEndian.Uint64(pc)]
		if !ok {
			return nil
		}
		if s.Expanded != 0 {
			frames = frames[:min(1, len(frames))]
		}
		stack.Frames = append(stack.Frames, frames...)
	}
	p.stacks[string(s.addresses)] = stack
	return stack
}

// link returns the sites, each with what belongs to it.
func (r *reading) link() (sites []*Site) {
	running := r.process.Tick - min(r.process.Tick, r.process.Started)
	process := &Process{time.Duration(running), time.Unix(0, int64(r.process.Wall+running)), r.process.Unsure != 0}
	byID := make(map[uint64]*Site, len(r.sites))
	for i := range r.sites {
		s := &r.sites[i]
		if stack := r.stack(s); stack != nil {
			byID[s.ID] = &Site{
				Stack: stack, Process: process, Benchmark: r.measurements[s.Benchmark], Shared: s.Shared != 0,
				Acquisitions: s.Acquisitions, Contended: s.Contended, Overlapped: s.Overlapped,
				Waited: time.Duration(s.Waited), Held: time.Duration(s.Held),
				LongestWait: time.Duration(s.LongestWait), LongestHold: time.Duration(s.LongestHold),
			}
			sites = append(sites, byID[s.ID])
		}
	}
	for i := range r.sites {
		for _, v := range r.sites[i].Victims {
			byID[r.sites[i].ID].addVictim(byID[v.Site], v.Waited)
		}
	}
	for _, c := range r.counters { // take back the acquisitions that were counted in advance and never made
		if s := byID[c.Site]; s != nil {
			s.Acquisitions -= min(c.Left, s.Acquisitions)
		}
	}
	for i := range r.bins {
		if s := byID[r.bins[i].Site]; s != nil {
			s.addBins(&r.bins[i])
		}
	}
	keys := map[uint64]string{}
	for _, k := range r.keys {
		if s := byID[k.Site]; s != nil {
			keys[k.Hash] = keyText(k.Text[:])
			s.Keys = append(s.Keys, Key{keys[k.Hash], k.Waits, time.Duration(k.Waited)})
		}
	}
	r.addOngoing(byID, keys)
	return sites
}

// addVictim does nothing if either site is nil.
func (s *Site) addVictim(victim *Site, waited uint64) {
	if s != nil && victim != nil && waited > 0 {
		s.Victims = append(s.Victims, Victim{victim, time.Duration(waited)})
	}
}

func (s *Site) addBins(b *layout.Bins) {
	if b.Histogram >= layout.Histograms || b.First > layout.Buckets-layout.BinsLength {
		return
	}
	for i, n := range b.Counts {
		if n > 0 {
			s.Histograms[b.Histogram] = append(s.Histograms[b.Histogram], Bin{int(b.First) + i, n})
		}
	}
}

func keyText(padded []byte) string {
	text, _, whole := bytes.Cut(padded, []byte{0})
	if whole {
		return string(text)
	}
	return strings.ToValidUTF8(string(text), "") + "…"
}
