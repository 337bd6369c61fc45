package layout_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

func TestBucketsTile(t *testing.T) {
	last := layout.Buckets - 1
	for b := range last {
		if low, high := layout.Floor(b), layout.Floor(b+1)-1; layout.Bucket(low) != b || layout.Bucket(high) != b {
			t.Errorf("bucket %d is from %d to %d, which fall in %d and %d", b, low, high, layout.Bucket(low), layout.Bucket(high))
		}
	}
	if got := layout.Bucket(math.MaxUint64); got != last {
		t.Errorf("the longest duration is in bucket %d, want %d", got, last)
	}
}

func ExampleBucket() {
	b := layout.Bucket(1000)
	fmt.Println(layout.Floor(b), layout.Floor(b+1))
	// Output: 896 1024
}

func TestDurationsAreReadAsPackageTimeDoes(t *testing.T) {
	for _, text := range strings.Split("0,-0,+5s,-5s,1.5h,1m30s,.5ms,3.µs,10m0s,0.02s,1us2ns,,5,s,1.2.3s,1x,1s 2s,-,.s,1mss", ",") {
		want, err := time.ParseDuration(text)
		if got, ok := layout.ParseDuration(text); ok != (err == nil) || time.Duration(got) != max(want, 0) {
			t.Errorf("%q gives %v, %v; want %v, %v", text, got, ok, want, err)
		}
	}
}

func TestTheLastTimeOutCounts(t *testing.T) {
	for line, want := range map[string]time.Duration{
		"p -test.timeout=4s -dial-timeout=1s": 4 * time.Second, "p -test.timeout=1s --test.timeout 1m": time.Minute,
		"p -timeout=1s": 0, "p -test.timeout=1s -test.timeout=0": 0, "p -- -test.timeout=1s": 0, "p -test.timeout": 0,
	} {
		if got := time.Duration(layout.TestTimeout(strings.Fields(line))); got != want {
			t.Errorf("%s gives %v, want %v", line, got, want)
		}
	}
}

func TestAFindingIsReadWholeOrNotAtAll(t *testing.T) {
	stack := finding.Stack{Frames: []finding.Frame{{Function: "main.f", File: "a\tb.go", Line: 10, PC: 99}}, Cut: true}
	f := finding.Finding{Kind: finding.Stuck, Steps: []finding.Step{
		{Role: finding.Waits, Goroutine: 7, Others: 2, Stack: stack, Lock: 3, Shared: true},
		{Role: finding.Holds, Cause: true, Now: finding.Whereabouts{Ended: true, State: "select", ForGood: true, Stack: stack}},
	}}
	var text layout.Text
	text.Finding(f)
	for n := range len(text) + 1 {
		in := layout.Reader{Rest: string(text[:n])}
		if got := in.Finding(); in.Bad != (n < len(text)) || !in.Bad && !reflect.DeepEqual(got, f) {
			t.Errorf("with %d of %d bytes: %+v", n, len(text), got)
		}
	}
}
