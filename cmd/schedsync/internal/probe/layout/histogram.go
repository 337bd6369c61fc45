package layout

// Buckets is how many a histogram has: four for each power of two, up to about 18 minutes.
const Buckets = 156

// Bucket returns the bucket of a duration.
func Bucket(ns uint64) int {
	shift := 0
	for ; ns >= 8; ns >>= 1 {
		shift++
	}
	return min(4*shift+int(ns), Buckets-1)
}

// Floor returns the least duration in a bucket.
func Floor(bucket int) uint64 {
	if bucket < 8 {
		return uint64(bucket)
	}
	return uint64(4+bucket%4) << (bucket/4 - 1)
}

// The histograms of a Site.
const (
	Waits = iota // how many waits were so long
	Holds        // how many holds were
	Blame        // how long others waited during the holds that were

	// Histograms is how many there are.
	Histograms
)

// BinsLength is how many buckets Bins have.
const BinsLength = 26

// Bins are a stretch of one histogram. A Site gets each when it first needs it.
type Bins struct {
	Site             uint64
	Histogram, First uint64 // which, and the bucket of Counts[0]
	Counts           [BinsLength]uint64
}
