package rt

import (
	"runtime"
	"strings"
	"testing"
)

// Descriptors are reused, so ids that came from them would repeat.
func TestGoroutineIDsMatchTracesAndNeverRepeat(t *testing.T) {
	seen := map[uint64]bool{}
	for range 200 {
		ids := make(chan [2]uint64)
		go func() { ids <- [2]uint64{GoroutineID(), idFromTrace()} }()
		got := <-ids
		if got[0] != got[1] || got[0] == 0 || seen[got[0]] {
			t.Fatalf("id %d, trace says %d, seen before: %v", got[0], got[1], seen[got[0]])
		}
		seen[got[0]] = true
	}
}

func inlinedCaller(pcs []uintptr) { Callers(pcs) }

//go:noinline
func outerCaller(pcs []uintptr) { inlinedCaller(pcs) }

func TestCallersNamesInlinedFramesAndStopsAtTheTop(t *testing.T) {
	var pcs [32]uintptr
	outerCaller(pcs[:])
	var names string
	for frames, more := runtime.CallersFrames(pcs[:]), true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		names += f.Function[strings.LastIndex(f.Function, ".")+1:] + " "
	}
	if want := "inlinedCaller outerCaller " + t.Name() + " tRunner "; !strings.Contains(names, want) {
		t.Errorf("frames are %q, want them to contain %q", names, want)
	}
	if pcs[len(pcs)-1] != 0 {
		t.Errorf("ran past the top of the stack: %x", pcs)
	}
}
