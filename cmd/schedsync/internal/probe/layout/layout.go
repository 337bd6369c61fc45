// Package layout defines the files through which watched programs talk to the command.
// It is compiled into both.
//
// The files are in the directory that DirVariable names, and each process has them mapped. So they
// are up to date however it ends, and it needs neither a descriptor nor disk space to report.
package layout

// DirVariable is the environment variable that names the directory. Its number
// changes with the layout, so that a program built for another is not misread.
const DirVariable = "SCHEDSYNC_PROBE_2"

const (
	// BoardFile holds a Board, which all processes share.
	BoardFile = "board"
	// Chunk is the suffix of a file of objects, each a Header and its content. Before it come
	// a number that stands for the process, a dot, and a serial number.
	Chunk = ".chunk"
)

// A Board has the command's settings, and counts what processes have done.
type Board struct {
	Settings

	Checked, Profiled uint64 // processes that have started
	Ending, Ended     uint64 // those under check that have begun, and finished, their last look
	Urgent            uint64 // findings that should be shown at once
	Nestings          uint64 // objects of that type
	Lost              uint64 // objects for which there was no room
}

// Settings are those of check. A switch is 0 or 1.
type Settings struct {
	Strict, Shake, Seed uint64
	HasLimit, WaitLimit uint64 // in nanoseconds
}

// A Header precedes each object in a chunk. It is written last.
type Header struct {
	Type uint64 // 0 at the end
	Size uint64 // of the content, in bytes
	_    [6]uint64
}

// The types of object.
const (
	SiteObject     = iota + 1 // a Site, and its stack as text
	CountersObject            // the Counters of one P

	// The others are only Text.
	ModulesObject // the paths of the program's modules, each a field
	FindingObject // a finding
	PlaceObject   // a number, and the stack that it stands for
	NestingObject // for each lock that is held, and then for the one wanted: a place, a finding.How, a goroutine
	UnownedObject // a place whose holds other goroutines release, or none does
)

// A Site sums up the acquisitions that were made with one call stack. Times are in
// nanoseconds. All waits are timed; a hold that is timed counts for those that were not.
type Site struct {
	ID     uint64
	Shared uint64 // 1 if it reads

	Acquisitions uint64 // including those that its Counters have Left
	Contended    uint64
	Overlapped   uint64 // reads beside another reader; an estimate
	Waited, Held uint64

	LongestWait, LongestHold uint64
	Waits, Holds             Histogram
}

// A Counter lets acquisitions at one call pass untimed. They are added to its
// Site in advance.
type Counter struct {
	Key, Left uint64 // the runtime knows these two

	Site    uint64 // its ID
	Batch   uint64 // what the next timed acquisition stands for
	Gap     uint64 // the mean of Batch
	Last    uint64 // when one was last timed, since the process started
	Samples uint64
	_       uint64
}

// Counters is a hash table.
type Counters [512]Counter

// A Histogram counts durations in four buckets for each power of two, up to about
// 18 minutes.
type Histogram [156]uint64

// Bucket returns the index in a Histogram for a duration.
func Bucket(ns uint64) int {
	shift := 0
	for ; ns >= 8; ns >>= 1 {
		shift++
	}
	return min(4*shift+int(ns), len(Histogram{})-1)
}

// Floor returns the least duration in a bucket.
func Floor(bucket int) uint64 {
	if bucket < 8 {
		return uint64(bucket)
	}
	return uint64(4+bucket%4) << (bucket/4 - 1)
}
