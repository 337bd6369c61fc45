package annotate

import "github.com/schedsync-go/schedsync/internal/rt"

// Watched reports whether locks are watched one by one: by the debug build, or by
// the probe that the schedsync command puts into the standard library.
const Watched = Debug || rt.Probed

// A Lock stands for the lock whose first field it is. It takes no space outside
// the debug build.
type Lock struct{ finder finder }

// The next three tell only the watchers, not the race detector. A bounded wait
// ends by itself.

// Request notes that the caller is about to wait for the lock.
func (l *Lock) Request(a Access, bounded bool) {
	if Watched {
		l.finder.Request(a != Exclusive, bounded)
		rt.ProbeRequest(l, a != Exclusive, bounded)
	}
}

// Result notes the end of an attempt.
func (l *Lock) Result(a Access, acquired bool) {
	if Watched {
		l.finder.Result(a != Exclusive, acquired)
		rt.ProbeResult(l, a != Exclusive, acquired)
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
