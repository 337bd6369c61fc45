package main

import (
	"io"
	"log"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/deadlock"
)

func TestEveryContenderRuns(t *testing.T) {
	for _, s := range suites() {
		for _, who := range s.everyone() {
			for _, m := range []measure.Mode{measure.Untimed, measure.Timed} {
				if s.lacks != "" || m == measure.Timed && s.timing == noRuns {
					continue
				}
				got, err := run(who, s.cells[0], time.Millisecond, m)
				if err != nil {
					t.Fatalf("%s: %v", s.name, err)
				}
				if m == measure.Untimed && s.timing != sameRuns && longest.of(got) != 0 {
					t.Errorf("%s: %v timed its waits in a throughput run", s.name, who)
				}
			}
		}
	}
}

func TestBenchReportsAndPlots(t *testing.T) {
	file := filepath.Join(t.TempDir(), "plot.svg")
	opts := mustParse(t, "-cells", "tiny/g=8/", "-locks", "schedsync", "-rounds", "2", "-time", "1ms", "-quick", "-markdown", "-plot", file)
	var out strings.Builder
	if err := bench(opts, &out, log.New(io.Discard, "", 0)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"### mutex", "| tiny/g=8/p=4x | sync ", "max wait"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the report lacks %q:\n%s", want, &out)
		}
	}
	if strings.Contains(out.String(), "target") {
		t.Errorf("a quick run prints targets:\n%s", &out)
	}
	if svg, err := os.ReadFile(file); err != nil || !strings.Contains(string(svg), "schedsync") {
		t.Errorf("no plot of schedsync (error: %v)", err)
	}
}

// TestLoopsMatch checks that every lock's throughput comes from the same code.
func TestLoopsMatch(t *testing.T) {
	source, err := os.ReadFile("lockloop.go")
	if err != nil {
		t.Fatal(err)
	}
	loops := regexp.MustCompile(`(?ms)^func (schedsync|sync|locker)Loop\(mu \S+(.*?)^}`).FindAllStringSubmatch(string(source), -1)
	if len(loops) != 3 {
		t.Fatalf("found %d loops, want 3", len(loops))
	}
	for _, loop := range loops {
		if loop[2] != loops[0][2] {
			t.Errorf("%sLoop differs from %sLoop", loop[1], loops[0][1])
		}
	}
}

func TestSlotsShareALayout(t *testing.T) {
	for _, s := range []reflect.Type{reflect.TypeFor[slot[sync.Mutex]](), reflect.TypeFor[slot[schedsync.Mutex]]()} {
		// The next smaller size class has 240 bytes.
		if !deadlock.Enabled && (s.Size() <= 240 || s.Size() > 256) {
			t.Errorf("%v has %d bytes, and so no 256-byte allocation", s, s.Size())
		}
	}
}
