package inbox

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Site sums up the acquisitions that one process made with one call stack.
type Site struct {
	layout.Site
	Stack   []finding.Frame
	Process *Process
}

// A Process is one that was profiled.
type Process struct {
	// Running is the time from its start to its last use of a lock.
	Running time.Duration
}

// Sites returns the profile so far.
func (b *Inbox) Sites() (sites []*Site, err error) {
	var order []*profile
	profiles := map[string]*profile{}
	err = b.readAll(map[string]int{}, func(o object) error {
		if profiles[o.process] == nil {
			profiles[o.process] = new(profile)
			order = append(order, profiles[o.process])
		}
		return profiles[o.process].add(o)
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read the profile: %w", err)
	}
	for _, p := range order {
		p.settle()
		sites = append(sites, p.sites...)
	}
	return sites, nil
}

// A profile is the objects of one process.
type profile struct {
	sites    []*Site
	counters []layout.Counter
}

func (p *profile) add(o object) error {
	switch o.kind {
	case layout.CountersObject:
		var counters layout.Counters
		_, err := binary.Decode(o.content, binary.NativeEndian, &counters)
		p.counters = append(p.counters, counters[:]...)
		return err
	case layout.SiteObject:
		s := new(Site)
		n, err := binary.Decode(o.content, binary.NativeEndian, &s.Site)
		s.Stack = (&layout.Reader{Rest: string(o.content[n:])}).Stack().Frames
		p.sites = append(p.sites, s)
		return err
	}
	return nil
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
