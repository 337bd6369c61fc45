// Package sink writes the files of package layout.
package sink

import (
	"internal/lockprobe/finding"
	"internal/lockprobe/layout"
	"internal/runtime/atomic"
	"runtime"
	"unsafe"
)

var (
	dir     = findDir()
	process = runtime.LockProbeProcess()

	// Board is nil if no command is listening, or it cannot be reached.
	Board *layout.Board

	mu     runtime.LockProbeMutex // guards the rest
	free   []byte                 // what is left of the latest chunk
	serial uint64
	unread *block // memory that stands in for chunks
	missed bool   // an object is lost, and the command does not know
)

type block struct {
	memory []byte
	next   *block
}

// Open maps the board, and a first chunk while there are descriptors and disk space.
func Open() {
	if dir != "" {
		Board = (*layout.Board)(runtime.LockProbeMap([]byte(dir+"/"+layout.BoardFile+"\x00"), int(unsafe.Sizeof(*Board)), false))
	}
	var text layout.Text
	for _, path := range Modules() {
		text.Field(path)
	}
	mu.Lock()
	put(layout.ModulesObject, 0, text)
	mu.Unlock()
}

// Send adds an object of text, and reports whether the command will see it.
func Send(kind uint64, text []byte) bool {
	mu.Lock()
	ok := put(kind, 0, text) != nil
	if !ok {
		lose()
	}
	mu.Unlock()
	return ok
}

// Store adds an object of size zeros and then text. It lasts for good, even if nobody will read it.
func Store(kind uint64, size uintptr, text []byte) unsafe.Pointer {
	mu.Lock()
	object := put(kind, size, text)
	if object == nil {
		lose()
		unread = &block{make([]byte, size), unread}
		object = unsafe.Pointer(&unread.memory[0])
	}
	mu.Unlock()
	return object
}

func lose() {
	if Board != nil {
		atomic.Xadd64(&Board.Lost, 1)
	} else {
		missed = dir != ""
	}
}

// Missed reports whether a command is listening, but could not even be told of a loss.
func Missed() bool { return missed }

// put returns nil if there is no room. An object is aligned to a cache line.
func put(kind uint64, size uintptr, text []byte) unsafe.Pointer {
	const header, chunkSize = int(unsafe.Sizeof(layout.Header{})), 128 << 10
	n := header + (int(size)+len(text)+64)&^63
	if Board != nil && len(free) < n {
		serial++
		name, size := dir+"/"+finding.Decimal(process)+"."+finding.Decimal(serial)+layout.Chunk+"\x00", max(n, chunkSize<<min(serial/2, 5))
		if memory := runtime.LockProbeMap([]byte(name), size, true); memory != nil {
			free = unsafe.Slice((*byte)(memory), size)
		}
	}
	if len(free) < n {
		return nil
	}
	object := free[:n]
	free = free[n:]
	for i, b := range text {
		object[header+int(size)+i] = b
	}
	h := (*layout.Header)(unsafe.Pointer(&object[0]))
	h.Size = uint64(n - header)
	atomic.Store64(&h.Type, kind)
	return unsafe.Pointer(&object[header])
}

// Print writes to standard error.
func Print(text string) { runtime.LockProbeWrite(2, []byte(text)) }
