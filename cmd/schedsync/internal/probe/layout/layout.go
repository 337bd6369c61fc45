// Package layout defines the files through which watched programs talk to the command.
// It is compiled into both.
//
// The files are in the directory that DirVariable names, and each process has them mapped. So they
// are up to date however it ends, and it needs neither a descriptor nor disk space to report.
package layout

// DirVariable is the environment variable that names the directory. Its number
// changes with the layout, so that a program built for another is not misread.
const DirVariable = "SCHEDSYNC_PROBE_3"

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
	// Each of these is the type of that name.
	ProcessObject = iota + 1
	BenchmarkObject
	SiteObject
	AddressObject
	BinsObject
	CountersObject
	GoroutineObject
	QueuesObject
	ShelvesObject
	KeysObject

	// The others are only Text.
	ModulesObject // the paths of the program's modules, each a field
	FindingObject // a finding
	PlaceObject   // a number, and the stack that it stands for
	NestingObject // for each lock that is held, and then for the one wanted: a place, a finding.How, a goroutine
	UnownedObject // a place whose holds other goroutines release, or none does
)
