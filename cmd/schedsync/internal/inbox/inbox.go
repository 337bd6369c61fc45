// Package inbox reads what the probes of running programs leave for the command.
package inbox

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/detect"
)

// An Inbox is a directory in which watched processes leave their files.
type Inbox struct {
	// Dir must exist, and be absolute.
	Dir string

	taken map[string]bool
}

// Env returns the setting that sends a process's files to b.
func (b *Inbox) Env() string { return layout.DirVariable + "=" + b.Dir }

// names returns the files with a suffix: those of each process together, oldest first.
func (b *Inbox) names(suffix string) (names []string, err error) {
	entries, err := os.ReadDir(b.Dir)
	for _, e := range entries {
		if strings.HasSuffix(e.Name(), suffix) {
			names = append(names, e.Name())
		}
	}
	slices.SortStableFunc(names, func(a, b string) int {
		if c := strings.Compare(process(a), process(b)); c != 0 {
			return c
		}
		return len(a) - len(b)
	})
	return names, err
}

func process(name string) string {
	number, _, _ := strings.Cut(name, ".")
	return number
}

// Processes returns how many processes have started in a mode.
func (b *Inbox) Processes(mode probe.Mode) (int, error) {
	suffix := layout.Profiled
	if mode == probe.Check {
		suffix = layout.Checked
	}
	names, err := b.names(suffix)
	return len(names), err
}

// A Finding is one possible deadlock among particular locks. The Kind says what its
// calls are.
type Finding struct {
	Kind  detect.Kind
	Calls []Call
}

// A Call is a request for a lock.
type Call struct {
	Goroutine, Lock uint64 // numbers within one process
	Shared          bool
	Stack           []locknames.Frame
}

// Findings returns those that have come since the last call. One that is still being
// written is left for the next.
func (b *Inbox) Findings() (found []Finding, err error) {
	names, err := b.names(layout.Finding)
	if err != nil {
		return nil, err
	}
	if b.taken == nil {
		b.taken = map[string]bool{}
	}
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return b.taken[name] }) {
		data, err := os.ReadFile(filepath.Join(b.Dir, name))
		if err != nil {
			return found, err
		}
		if f, ok := parseFinding(data); ok {
			found, b.taken[name] = append(found, f), true
		}
	}
	return found, nil
}

func parseFinding(data []byte) (f Finding, ok bool) {
	in := fields{rest: data}
	f.Kind = detect.Kind(in.number())
	for n := in.number(); n > 0 && !in.bad; n-- {
		f.Calls = append(f.Calls, Call{in.number(), in.number(), in.number() == 1, in.stack()})
	}
	return f, !in.bad && f.Kind >= detect.Cycle && f.Kind <= detect.Stall && len(f.Calls) >= 2
}

// A Site sums up the acquisitions that one process made with one call stack.
type Site struct {
	layout.Site
	Stack   []locknames.Frame
	Process *Process
}

// A Process is one that was profiled.
type Process struct {
	// Running is the time from its start to its last use of a lock.
	Running time.Duration
}

// Sites returns the profile so far.
func (b *Inbox) Sites() (sites []*Site, err error) {
	names, err := b.names(layout.Chunk)
	if err != nil {
		return nil, err
	}
	var p profile
	for i, name := range names {
		data, err := os.ReadFile(filepath.Join(b.Dir, name))
		if err == nil {
			err = p.read(data)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read the profile: %w", err)
		}
		if i+1 == len(names) || process(names[i+1]) != process(name) {
			p.settle()
			sites, p = append(sites, p.sites...), profile{}
		}
	}
	return sites, nil
}

// A profile is the objects of one process.
type profile struct {
	sites    []*Site
	counters []layout.Counter
}

func (p *profile) read(chunk []byte) error {
	for {
		var h layout.Header
		n, err := binary.Decode(chunk, binary.NativeEndian, &h)
		if err != nil || h.Type == 0 {
			return nil // the end
		}
		if h.Size > uint64(len(chunk)-n) {
			return fmt.Errorf("an object of %d bytes is cut off", h.Size)
		}
		object := bytes.NewBuffer(chunk[n:][:h.Size])
		chunk = chunk[n:][h.Size:]
		if h.Type == layout.CountersObject {
			var counters layout.Counters
			err = binary.Read(object, binary.NativeEndian, &counters)
			p.counters = append(p.counters, counters[:]...)
		} else {
			s := new(Site)
			err = binary.Read(object, binary.NativeEndian, &s.Site)
			s.Stack = (&fields{rest: object.Bytes()}).stack()
			p.sites = append(p.sites, s)
		}
		if err != nil {
			return err
		}
	}
}

// settle takes back the acquisitions that were counted in advance and never made.
func (p *profile) settle() {
	left, process := map[uint64]uint64{}, new(Process)
	for _, c := range p.counters {
		left[c.Site] += c.Left
		process.Running = max(process.Running, time.Duration(c.Last))
	}
	for _, s := range p.sites {
		s.Acquisitions -= min(left[s.ID], s.Acquisitions) // a live process may be in between
		s.Process = process
	}
}
