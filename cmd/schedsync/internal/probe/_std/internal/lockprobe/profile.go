package lockprobe

import (
	"internal/lockprobe/layout"
	"internal/lockprobe/sink"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

// A profile counts every acquisition, times every wait, and keeps every hold on record while it lasts.
// All of that is in memory that the command can read at any moment.

var (
	process   *layout.Process
	clockCost uint64 = 1000 // what lies between two readings in a row
)

var (
	_ [runtime.LockProbeCountersSize]byte = [unsafe.Sizeof(layout.Counters{})]byte{}
	_ [runtime.LockProbeRecordSize]byte   = [unsafe.Offsetof(layout.Goroutine{}.Request)]byte{}
)

func startProfile() {
	process = (*layout.Process)(sink.Store(layout.ProcessObject, unsafe.Sizeof(*process), nil))
	process.Started, process.Wall = now(), uint64(runtime.LockProbeWall())
	queues = (*layout.Queues)(sink.Store(layout.QueuesObject, unsafe.Sizeof(*queues), nil))
	for range 64 {
		before := now()
		clockCost = min(clockCost, now()-before)
	}
	if sink.Board != nil {
		runtime.LockProbeProfile.TimerChanged = timerChanged
		runtime.LockProbeStartClock(&process.Tick)
	}
}

func now() uint64 { return uint64(runtime.LockProbeNow()) }

// between returns the time from one reading of the clock to a later one.
func between(since, until uint64) uint64 { return until - min(until, since+clockCost) }

func address(p unsafe.Pointer) uint64 { return uint64(uintptr(p)) }

// object returns the one with that ID, or nil for 0. Objects are never freed.
func object(id uint64) unsafe.Pointer {
	address := uintptr(id)
	return *(*unsafe.Pointer)(unsafe.Pointer(&address))
}

// storeOnce returns the object whose ID is in *id, and makes it if there is none.
func storeOnce(id *uint64, kind uint64, size uintptr) unsafe.Pointer {
	if atomic.Load64(id) == 0 {
		atomic.Cas64(id, 0, address(sink.Store(kind, size, nil))) // the loser's stays empty
	}
	return object(atomic.Load64(id))
}

// push adds an object to a list.
func push(head *atomic.Uint64, id uint64, next *uint64) {
	for *next = head.Load(); !head.CompareAndSwap(*next, id); {
		*next = head.Load()
	}
}

// guard returns the mutex in a bucket of a table.
func guard(words *[2]uint64) *runtime.LockProbeMutex {
	return (*runtime.LockProbeMutex)(unsafe.Pointer(words))
}

var _ [unsafe.Sizeof([2]uint64{}) - unsafe.Sizeof(runtime.LockProbeMutex{})]byte // it fits

func spread(address uint64) uint64 { return address * 0x9e3779b97f4a7c15 >> 32 }

// goroutines lists the records. There are no more than there have been goroutines at once.
var goroutines atomic.Uint64

func current() *layout.Goroutine {
	state := runtime.LockProbeG()
	if state.Record == nil {
		record := sink.Store(layout.GoroutineObject, unsafe.Sizeof(layout.Goroutine{}), nil)
		g := (*layout.Goroutine)(record)
		g.ID, state.Record = runtime.LockProbeGoroutine(), record
		push(&goroutines, address(record), &g.Next)
	}
	return (*layout.Goroutine)(state.Record)
}
