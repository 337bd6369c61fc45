package annotate

import (
	"github.com/schedsync-go/schedsync/internal/finding"
	"github.com/schedsync-go/schedsync/internal/rt"
)

// Watched reports whether locks are watched one by one: by the debug build, or by
// the probe that the schedsync command puts into the standard library.
const Watched = Debug || rt.Probed

// A Lock stands for the lock whose first field it is. It takes no space outside
// the debug build.
type Lock struct{ finder finder }

func (a Access) how() finding.How {
	return [...]finding.How{Shared: finding.Shared, Upgradable: finding.Shared | finding.Contested, Write: finding.Writer}[a]
}

// The next three tell only the finders, not the race detector.

// Request notes that the caller is about to wait for the lock. The end is finding.Bounded,
// finding.Cancellable, or 0 if only the lock can end the wait.
func (l *Lock) Request(a Access, end finding.How) {
	if Watched {
		l.finder.Request(a.how() | end)
		rt.ProbeRequest(l, a.how()|end)
	}
}

// Result notes the end of an attempt.
func (l *Lock) Result(a Access, acquired bool) {
	if Watched {
		l.finder.Result(a.how(), acquired)
		rt.ProbeResult(l, a.how(), acquired)
	}
}

// Release notes that the caller is about to release the lock.
func (l *Lock) Release() {
	if Watched {
		l.finder.Release()
		rt.ProbeRelease(l)
	}
}

// IsOrdered reports whether the idle lock has a place in the lock order.
//
//go:norace
func (l *Lock) IsOrdered() bool { return l.finder != finder{} || rt.ProbeKnows(l) }

// A Domain stands for the RCU domain whose first field it is. Use it only if Watched.
type Domain struct{ finder finder }

// BeginRead notes that the caller has begun a read section.
func (d *Domain) BeginRead() {
	d.finder.BeginRead()
	rt.ProbeSection(d, true)
}

// EndRead notes that the caller is about to end a read section.
func (d *Domain) EndRead() {
	d.finder.Release()
	rt.ProbeSection(d, false)
}

// BeginGrace notes that the caller is about to wait for readers.
func (d *Domain) BeginGrace() {
	d.finder.BeginGrace()
	rt.ProbeGrace(d, true)
}

// EndGrace follows BeginGrace.
func (d *Domain) EndGrace() {
	d.finder.EndGrace()
	rt.ProbeGrace(d, false)
}
