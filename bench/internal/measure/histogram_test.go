package measure

import (
	"testing"
	"time"
)

func TestBucketsAdjoin(t *testing.T) {
	for i := range buckets {
		first, last := bucketStart(i), bucketStart(i+1)-1
		if bucketOf(first) != i || bucketOf(last) != i {
			t.Errorf("%v and %v are in buckets %d and %d, want %d", first, last, bucketOf(first), bucketOf(last), i)
		}
	}
}

func TestQuantile(t *testing.T) {
	var all, outlier Histogram
	for i := range 1000 {
		all.Add(time.Duration(i) * time.Microsecond)
	}
	outlier.Add(time.Hour)
	all.Merge(&outlier)
	for q, exact := range map[float64]time.Duration{0.5: 500 * time.Microsecond, 0.999: 999 * time.Microsecond, 1: time.Hour} {
		if got := all.Quantile(q); got < exact-exact/8 || got > exact+exact/8 {
			t.Errorf("Quantile(%v) = %v, want within an eighth of %v", q, got, exact)
		}
	}
}
