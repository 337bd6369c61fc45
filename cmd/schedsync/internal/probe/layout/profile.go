package layout

// The objects of a profile. One refers to another by its ID, which is its address in the process and
// is written last. Times are nanoseconds, and moments are those of the process's monotonic clock.
// The command reads while the process writes, so it must expect the parts to disagree a little.

// A Process is the first object of a profile.
type Process struct {
	Tick          uint64 // the latest moment at which it was alive; the runtime knows this field
	Started, Wall uint64 // one moment, by its own clock and in Unix time
	Unsure        uint64 // 1 if holds that have ended may still be on record
}

// A Benchmark is one measurement by package testing. Its name follows, as Text.
type Benchmark struct {
	ID       uint64
	Procs    uint64 // GOMAXPROCS
	Duration uint64 // 0 if the timer was reset, or has yet to stop
	Used     uint64 // 1 if it has a Site
}

// A Site sums up the acquisitions that were made with one call stack, in one benchmark or outside all.
// The stack follows, as Depth return addresses of 8 bytes.
type Site struct {
	ID, Benchmark uint64
	Hash, Next    uint64 // for the probe's table
	Depth         uint64
	Cut, Expanded uint64 // 1 if outer calls are missing; 1 if each inlined call has an address
	Shared        uint64 // 1 if it reads
	HandedOver    uint64 // 1 if another goroutine has ended one of its holds

	Acquisitions uint64 // including those that its Counters have Left
	Contended    uint64
	Overlapped   uint64 // reads beside another reader; an estimate
	Waited, Held uint64

	LongestWait, LongestHold uint64

	// Victims samples the sites that its holds have kept waiting. They may call the lock by another name.
	Victims [4]struct{ Site, Waited uint64 }

	Bins [Histograms][Buckets / BinsLength]uint64 // for the probe
}

// An Address is a return address. The calls that it stands for follow, as Text.
type Address struct {
	PC   uint64
	Next uint64 // for the probe's table
}

// A Counter lets acquisitions at one call pass untimed. They are added to its
// Site in advance.
type Counter struct {
	Key, Left, Site uint64 // the runtime knows these three

	Batch   uint64 // what the next timed acquisition stands for
	Gap     uint64 // the mean of Batch
	Last    uint64 // when one was last timed
	Samples uint64
	_       uint64
}

// Counters is the hash table of one P.
type Counters [1024]Counter

// A Goroutine has what one is doing now. Later goroutines inherit it.
// The runtime knows the first three fields.
type Goroutine struct {
	ID    uint64  // the goroutine's, or 0 once that has ended
	Waits [2]Wait // for a lock of sync, and of the library: the second may lead to the first
	Holds [8]Hold

	Request uint64 // the lock of the library that it has asked for
	Key     uint64 // the Hash of the key that it is waiting for
	Next    uint64 // for the probe's list
}

// The indices of Goroutine.Waits.
const (
	OfSync = iota
	OfLibrary
)

// A Wait is under way unless its Lock, an address, is 0.
type Wait struct{ Lock, Site, Since uint64 }

// A Hold is under way unless its Lock, an address, is 0.
//
//	Since  meaning
//	odd    it is timed: this is when it began, and it stands for Weight holds
//	even   it is not: this is the last Tick before it began
type Hold struct{ Lock, Site, Since, Goroutine, Weight uint64 }

// Shelves is a hash table of the holds that are not in their Goroutine.
type Shelves [64]Shelf

// A Shelf is one bucket of Shelves.
type Shelf struct {
	Guard [2]uint64
	Holds [24]Hold

	Crowded, Missing uint64 // a lock, and how many of its holds have found no room
	_                [4]uint64
}

// Queues is a hash table of the locks that are waited for.
type Queues [512]Line

// A Line is one bucket of Queues.
type Line struct {
	Guard  [2]uint64
	Queues [4]Queue
	_      [2]uint64
}

// A Queue adds up the waiting for one lock that no hold has been charged with.
type Queue struct {
	Lock          uint64
	Waiters, Most uint32 // now, and the most since Debt was last 0
	Debt, At      uint64 // the waiting, up to that moment
	Site          uint64 // of the latest waiter
}

// Keys is a hash table of the keys of keyed locks that were waited for most.
type Keys [64][8]Key

// A Key is one key, as one Site asks for it.
type Key struct {
	Hash, Site    uint64
	Waits, Waited uint64   // since it entered the table
	Claim         uint64   // Waited, and the Claim of the key that it replaced
	Text          [88]byte // padded with zeros; with none, it was cut
}
