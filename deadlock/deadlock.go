// Package deadlock configures the deadlock reports of the schedsync_debug build:
//
//	go test -v -tags schedsync_debug ./...
//
// That build watches every lock of the library and writes to standard error,
// whether or not a program imports this package. Without the tag nothing is
// watched, and the settings here have no effect.
package deadlock

import (
	"strconv"
	"time"

	"github.com/schedsync-go/schedsync/internal/detect"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Kind says what a [Report] is about.
type Kind uint8

const (
	// Cycle means that locks were taken in orders that can deadlock: for example, B
	// while holding A, and at another time A while holding B. The call that
	// completes the cycle reports it, before that call waits.
	Cycle Kind = iota + 1
	// RecursiveRead means that a goroutine asked for a read lock that it already
	// held. That deadlocks if a writer arrives between the two calls.
	RecursiveRead
	// LongWait means that a goroutine has waited for a lock for longer than the
	// limit (see [SetWaitLimit]), and that one holder has kept the lock for at
	// least as long. Callers that give up one after another count as one wait. A lock
	// that keeps changing hands is not reported.
	LongWait
	// StalledGracePeriod means that a grace period of package rcu has lasted for
	// longer than that limit, because a read section has not ended.
	StalledGracePeriod
)

var kinds = [...]Kind{finding.Cycle: Cycle, finding.Reread: RecursiveRead, finding.LongWait: LongWait, finding.Stall: StalledGracePeriod}

// String returns the name of the constant.
func (k Kind) String() string {
	if k < Cycle || k > StalledGracePeriod {
		return "Kind(" + strconv.Itoa(int(k)) + ")"
	}
	return [...]string{Cycle: "Cycle", RecursiveRead: "RecursiveRead", LongWait: "LongWait", StalledGracePeriod: "StalledGracePeriod"}[k]
}

// A Report describes one possible deadlock.
type Report struct {
	Kind Kind
	// Text is for people: it has the stack of each call involved. Its layout may
	// change.
	Text string
}

// SetHandler sends reports to handle, or to standard error if handle is nil.
// Calling restore brings back the previous handler. The setting applies to the
// whole process. Any goroutine may call handle, and several may at once.
//
// By default, a problem is printed once, however many locks show it at the same
// place in the code. A handler is called once for each set of locks.
func SetHandler(handle func(Report)) (restore func()) {
	var next *detect.Handler
	if handle != nil {
		next = new(detect.Handler(func(k finding.Kind, text string) { handle(Report{kinds[k], text}) }))
	}
	old := detect.SetHandler(next)
	return func() { detect.SetHandler(old) }
}

// SetWaitLimit sets how long a wait for a lock may take before it is reported
// as a [LongWait], and a grace period before it is as a [StalledGracePeriod].
// If d is zero or negative, no wait is reported. Calling
// restore brings back the previous limit. The setting applies to the whole
// process.
//
// The initial limit comes from the environment variable SCHEDSYNC_WAIT_LIMIT,
// such as "10s". Without that it is 30 seconds.
func SetWaitLimit(d time.Duration) (restore func()) {
	old := detect.SetLimit(d)
	return func() { detect.SetLimit(old) }
}
