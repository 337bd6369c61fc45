package detect

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/schedsync-go/schedsync/internal/rt"
)

//go:norace
func (s *site) capture(shared bool) {
	s.goroutine, s.shared = rt.GoroutineID(), shared
	rt.Callers(s.stack[:])
}

func goroutineID() uint64 { return rt.GoroutineID() }

// describe writes the i'th site of f: a line, and then the stack from the caller
// of the library outwards.
func (f finding) describe(b *strings.Builder, i int) {
	s := &f.sites[i]
	what, how := "lock", ""
	if f.kind == Stall {
		what = "domain"
	} else if s.shared {
		how = " for reading"
	}
	fmt.Fprintf(b, "\ngoroutine %d %s %s #%d%s at\n", s.goroutine, f.kind.Verb(i), what, s.lock, how)
	frames := runtime.CallersFrames(s.stack.calls())
	for inside, more := true, s.stack[0] != 0; more; {
		var f runtime.Frame
		f, more = frames.Next()
		inside = inside && isLibrary(f)
		if !inside && f.Function != "runtime.goexit" {
			fmt.Fprintf(b, "    %s\n        %s:%d\n", f.Function, f.File, f.Line)
		}
	}
}

func isLibrary(f runtime.Frame) bool {
	rest, ok := strings.CutPrefix(f.Function, "github.com/schedsync-go/schedsync")
	if !ok || strings.HasSuffix(f.File, "_test.go") {
		return false
	}
	for _, prefix := range []string{".", "/internal/", "/clh.", "/mcs.", "/ticket.", "/rw.", "/keyed.", "/semaphore.", "/rcu."} {
		if strings.HasPrefix(rest, prefix) {
			return true
		}
	}
	return false
}
