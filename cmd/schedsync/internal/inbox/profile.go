package inbox

import (
	"fmt"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Site sums up the acquisitions that one process made with one call stack, in one benchmark or
// outside all.
type Site struct {
	Stack     *finding.Stack // the same for each reading of the profile
	Process   *Process
	Benchmark *Benchmark // or nil
	Shared    bool

	Acquisitions, Contended  uint64
	Overlapped               uint64 // reads beside another reader
	Waited, Held             time.Duration
	LongestWait, LongestHold time.Duration
	Histograms               [layout.Histograms][]Bin

	Victims []Victim // a sample
	Keys    []Key
	Ongoing []Ongoing // not part of the figures above
}

// A Bin is a bucket of a histogram that is not empty.
type Bin struct {
	Bucket int
	Count  uint64
}

// A Process is one that was profiled.
type Process struct {
	Running  time.Duration
	LastSeen time.Time
	// Unsure says that it lost track of some holds, so only those that are waited for are Ongoing.
	Unsure bool
}

// A Victim is a site that another's holds have kept waiting.
type Victim struct {
	*Site
	Waited time.Duration
}

// A Benchmark is all that one process has timed under one name.
type Benchmark struct {
	Name     string // as go test prints it
	Duration time.Duration
}

// A Key is one of a keyed lock that was waited for.
type Key struct {
	Text   string
	Waits  uint64
	Waited time.Duration
}

// An Ongoing is a hold or a wait that had not ended when its process was last seen.
type Ongoing struct {
	Waits     bool
	Lock      uint64 // an address
	Goroutine uint64
	Ended     bool // the holder has
	Age       time.Duration
	Blame     time.Duration // how long others have waited during the hold
	Key       string
}

// Sites returns the profile so far.
func (b *Inbox) Sites() (sites []*Site, err error) {
	var order []*reading
	readings := map[string]*reading{}
	err = b.readAll(map[string]int{}, func(o object) error {
		if readings[o.process] == nil {
			if b.programs[o.process] == nil {
				b.programs[o.process] = &program{map[uint64][]finding.Frame{}, map[string]*finding.Stack{}}
			}
			readings[o.process] = &reading{program: b.programs[o.process], measurements: map[uint64]*Benchmark{}, benchmarks: map[string]*Benchmark{}}
			order = append(order, readings[o.process])
		}
		return readings[o.process].add(o)
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read the profile: %w", err)
	}
	for _, r := range order {
		sites = append(sites, r.link()...)
	}
	return sites, nil
}
