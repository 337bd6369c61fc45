package ranking

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const mutex = "sync.(*Mutex).Lock"

var process = &inbox.Process{Running: time.Second}

// site returns a million acquisitions, of which a thousand share the wait, if any.
func site(method string, waited, hold time.Duration) *inbox.Site {
	s := &inbox.Site{Process: process, Stack: []locknames.Frame{{Function: method, File: "lock.go"}, {Function: "example.test/p.F", File: "p.go", Line: 7}}}
	s.Acquisitions, s.Held, s.LongestHold = 1e6, uint64(1e6*hold), uint64(hold)
	s.Holds[layout.Bucket(uint64(hold))] = 1e6
	if waited > 0 {
		s.Contended, s.Waited, s.LongestWait = 1e3, uint64(waited), uint64(waited/1e3)
		s.Waits[layout.Bucket(s.LongestWait)] = 1e3
	}
	return s
}

func reads(overlapped uint64) *inbox.Site {
	s := site("sync.(*RWMutex).RLock", 0, 20)
	s.Shared, s.Overlapped = 1, overlapped
	return s
}

func writes(n uint64) *inbox.Site {
	s := site("sync.(*RWMutex).Lock", time.Second, 20)
	s.Acquisitions = n
	return s
}

func ExampleRanking_Text() {
	idle, busy := locknames.Lock{Name: "p.Idle.mu", Origin: locknames.Own}, locknames.Lock{Name: "p.Busy.mu", Origin: locknames.Own}
	sites := []*inbox.Site{site(mutex, 0, 20), site(mutex, time.Second, 20), site(mutex, 0, 20)}
	fmt.Print(New(sites, []locknames.Lock{idle, busy, busy}).Text(1))
	// Output:
	// lock       waited  acquisitions  contended  reads  wait p50  wait p99  hold p50  hold p99  advice
	// p.Busy.mu  1s      2000000       <0.1%      0%     983µs     983µs     20ns      20ns      swap it
	// and 1 more; -top 0 prints all
	//
	// p.Busy.mu: swap it: goroutines crowd round brief holds
	//     waited      1s  p.F  p.go:7
	//     held      40ms  p.F  p.go:7
}

func TestAdvice(t *testing.T) {
	const own, library = locknames.Own, imports.Library + ".(*Mutex).Lock"
	for i, c := range []struct {
		origin locknames.Origin
		sites  []*inbox.Site
		want   verdict
	}{
		{own, []*inbox.Site{site(mutex, time.Second, 20)}, swap},
		{own, []*inbox.Site{site(mutex, time.Second, 2000)}, shorten},
		{own, []*inbox.Site{site(mutex, time.Millisecond, 2000)}, leave},
		{own, []*inbox.Site{reads(5e5)}, swap},
		{own, []*inbox.Site{reads(0)}, leave},
		{own, []*inbox.Site{reads(5e5), site(mutex, 0, 20)}, leave},
		{own, []*inbox.Site{reads(0), site(mutex, time.Second, 20)}, swap},
		{own, []*inbox.Site{reads(5e5), writes(1e4)}, leave},
		{own, []*inbox.Site{reads(5e5), writes(1e3)}, swap},
		{own, []*inbox.Site{site(library, time.Second, 20)}, leave},
		{own, []*inbox.Site{site(library, time.Millisecond, 20), site(mutex, time.Second, 20)}, swap},
		{own, []*inbox.Site{site(library, time.Second, 2000)}, shorten},
		{own, []*inbox.Site{site("sync.(*Once).doSlow", time.Second, 20)}, shorten},
		{locknames.Dependency, []*inbox.Site{site(mutex, time.Second, 20)}, outOfReach},
		{locknames.Standard, []*inbox.Site{reads(5e5)}, outOfReach},
		{locknames.Standard, []*inbox.Site{site(mutex, 0, 20)}, leave},
	} {
		lock := locknames.Lock{Origin: c.origin}
		if got, why := New(c.sites, []locknames.Lock{lock, lock}).rows[0].advise(); got != c.want {
			t.Errorf("case %d: %s, as %s; want %s", i, got, why, c.want)
		}
	}
}

func TestPercentiles(t *testing.T) {
	var s spread
	for ns := uint64(1); ns <= 100_000; ns++ {
		var h layout.Histogram
		h[layout.Bucket(ns)] = 1
		s.add(&h, ns, ns)
	}
	for _, p := range []float64{1, 50, 99} {
		if ratio := float64(s.percentile(p)) / (1000 * p); ratio < 0.87 || ratio > 1.13 {
			t.Errorf("percentile %v is %v", p, s.percentile(p))
		}
	}
}

// markup is what a name, a path or a command line might hold.
const markup = `</title></code><script>document.title="run"</script><img src=x>"'&amp;`

func markupPage(t *testing.T) string {
	s := site(mutex, time.Second, 20)
	s.Stack[1] = locknames.Frame{Function: markup, File: markup}
	var page strings.Builder
	if err := New([]*inbox.Site{s}, []locknames.Lock{{Name: markup, Package: markup}}).WriteHTML(&page, markup); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

func TestPageKeepsNamesAsText(t *testing.T) {
	if page := markupPage(t); strings.Contains(page, "<script") || strings.Contains(page, "<img") || strings.Contains(page, "ZgotmplZ") {
		t.Error(page)
	}
}
