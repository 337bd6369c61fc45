// Package deadlock configures the deadlock reports of the schedsync_debug build:
//
//	go test -tags schedsync_debug ./...
//
// That build watches every lock of the library and writes to standard error,
// whether or not a program imports this package. Without the tag nothing is
// watched, and the settings here have no effect.
package deadlock

import (
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/internal/observe"
	"github.com/schedsync-go/schedsync/internal/watch"
)

// Enabled reports whether the program was built with the schedsync_debug tag.
const Enabled = observe.Debug

// A Kind says what a [Report] is about.
type Kind uint8

const (
	// Cycle means that locks were taken in a cyclic order. It is reported by the
	// call that closes the cycle, before that call waits.
	Cycle = Kind(watch.Cycle)
	// RecursiveRead means that a goroutine read-locked a lock that it had
	// read-locked already.
	RecursiveRead = Kind(watch.Reread)
	// LongWait means that a goroutine has waited past the limit, for a lock that
	// one holder has kept for that long too.
	LongWait = Kind(watch.LongWait)
)

// String returns the name of the constant.
func (k Kind) String() string {
	if k < Cycle || k > LongWait {
		return "Kind(" + strconv.Itoa(int(k)) + ")"
	}
	return [...]string{Cycle: "Cycle", RecursiveRead: "RecursiveRead", LongWait: "LongWait"}[k]
}

// A Report describes one possible deadlock.
type Report struct {
	Kind Kind
	// Text is for people: it has the stack of each call involved. Its layout may
	// change.
	Text string
}

// SetHandler sends reports to handle, or to standard error if handle is nil,
// until restore is called. Any goroutine may call handle, and several at once.
//
// A handler hears of each fault once for the locks involved. Standard error
// hears once for the code involved.
func SetHandler(handle func(Report)) (restore func()) {
	var next *watch.Handler
	if handle != nil {
		next = new(watch.Handler(func(k watch.Kind, text string) { handle(Report{Kind(k), text}) }))
	}
	old := watch.SetHandler(next)
	return func() { watch.SetHandler(old) }
}

// SetWaitLimit sets how long a wait may take before it is reported, until
// restore is called. If d is not positive, no wait is reported. The limit starts
// as the environment variable SCHEDSYNC_WAIT_LIMIT, such as "10s", or else 30 s.
func SetWaitLimit(d time.Duration) (restore func()) {
	old := watch.SetLimit(d)
	return func() { watch.SetLimit(old) }
}
