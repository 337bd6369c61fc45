package measure

import (
	"math/bits"
	"time"
)

// A Histogram splits each power of two into 1<<splitBits buckets.
// Its last bucket takes everything from about a minute up.
const (
	splitBits = 3
	buckets   = 34 << splitBits
)

// A Histogram counts durations.
type Histogram struct {
	counts  [buckets]uint32
	longest time.Duration
}

func bucketOf(d time.Duration) int {
	shift := max(0, bits.Len64(uint64(d))-splitBits-1)
	return min(shift<<splitBits+int(d>>shift), buckets-1)
}

// bucketStart returns the shortest duration in bucket i.
func bucketStart(i int) time.Duration {
	shift := max(0, i>>splitBits-1)
	return time.Duration(i-shift<<splitBits) << shift
}

// Add counts d.
func (h *Histogram) Add(d time.Duration) {
	h.counts[bucketOf(d)]++
	h.longest = max(h.longest, d)
}

// Merge adds the counts of other to h.
func (h *Histogram) Merge(other *Histogram) {
	for i, n := range &other.counts {
		h.counts[i] += n
	}
	h.longest = max(h.longest, other.longest)
}

func (h *Histogram) count() (total uint64) {
	for _, n := range &h.counts {
		total += uint64(n)
	}
	return total
}

// Quantile estimates the duration that a share q of those added do not exceed.
// It takes them to be spread evenly within a bucket.
func (h *Histogram) Quantile(q float64) time.Duration {
	rank := q * float64(h.count())
	for i, n := range h.counts[:buckets-1] {
		if n > 0 && rank <= float64(n) {
			width := bucketStart(i+1) - bucketStart(i)
			return min(bucketStart(i)+time.Duration(float64(width)*rank/float64(n)), h.longest)
		}
		rank -= float64(n)
	}
	return h.longest
}
