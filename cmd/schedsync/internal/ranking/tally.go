package ranking

import (
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

// A tally is the figures of some sites.
type tally struct {
	acquisitions, contended, reads, overlapped uint64
	waits, holds                               spread
	// causes is the waiting that was seen during holds, by the length of the hold.
	causes spread
}

// tallyOf counts a wait or a hold that is under way as if it had just ended.
func tallyOf(s *inbox.Site) tally {
	t := tally{
		acquisitions: s.Acquisitions, contended: s.Contended, overlapped: s.Overlapped,
		waits: spread{total: s.Waited, longest: s.LongestWait}, holds: spread{total: s.Held, longest: s.LongestHold},
		causes: spread{longest: s.LongestHold},
	}
	if s.Shared {
		t.reads = s.Acquisitions
	}
	t.waits.addBins(s.Histograms[layout.Waits]...)
	t.holds.addBins(s.Histograms[layout.Holds]...)
	t.causes.addBins(s.Histograms[layout.Blame]...)
	for _, o := range s.Ongoing {
		if o.Waits {
			t.waits.addOne(o.Age, 1)
		} else {
			t.holds.addOne(o.Age, 1)
			t.causes.addOne(o.Age, uint64(o.Blame))
		}
	}
	return t
}

func (t *tally) add(other *tally) {
	t.acquisitions += other.acquisitions
	t.contended += other.contended
	t.reads += other.reads
	t.overlapped += other.overlapped
	t.waits.add(&other.waits)
	t.holds.add(&other.holds)
	t.causes.add(&other.causes)
}

// A spread is a distribution of durations.
type spread struct {
	bins           []inbox.Bin // in order
	count          uint64
	total, longest time.Duration
}

func (s *spread) addBins(bins ...inbox.Bin) {
	for _, b := range bins {
		i, found := slices.BinarySearchFunc(s.bins, b.Bucket, func(b inbox.Bin, bucket int) int { return b.Bucket - bucket })
		if s.count += b.Count; found {
			s.bins[i].Count += b.Count
		} else if b.Count > 0 {
			s.bins = slices.Insert(s.bins, i, b)
		}
	}
}

func (s *spread) addOne(d time.Duration, weight uint64) {
	s.addBins(inbox.Bin{Bucket: layout.Bucket(uint64(d)), Count: weight})
	s.total, s.longest = s.total+d, max(s.longest, d)
}

func (s *spread) add(other *spread) {
	s.addBins(other.bins...)
	s.total, s.longest = s.total+other.total, max(s.longest, other.longest)
}

// scaled returns s with that share of each count.
func (s *spread) scaled(share float64) spread {
	part := spread{longest: s.longest}
	for _, b := range s.bins {
		part.addBins(inbox.Bin{Bucket: b.Bucket, Count: uint64(share * float64(b.Count))})
	}
	return part
}

// percentile returns the middle of the bucket that has the p'th, or 0 if s is empty.
func (s *spread) percentile(p float64) time.Duration {
	var seen uint64
	for _, b := range s.bins {
		if seen += b.Count; float64(seen) < p/100*float64(s.count) {
			continue
		}
		if b.Bucket == layout.Buckets-1 { // it has no upper end
			return s.longest
		}
		return min(time.Duration(layout.Floor(b.Bucket)+layout.Floor(b.Bucket+1))/2, s.longest)
	}
	return 0
}
