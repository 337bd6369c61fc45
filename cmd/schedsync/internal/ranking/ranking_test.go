package ranking

import (
	"bytes"
	"encoding/json"
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const mutex = "sync.(*Mutex).Lock"

var process = &inbox.Process{Running: time.Second}

func bin(d time.Duration, count uint64) []inbox.Bin {
	return []inbox.Bin{{Bucket: layout.Bucket(uint64(d)), Count: count}}
}

// site returns a million acquisitions, of which a thousand share the wait, if any.
func site(method string, waited, hold time.Duration) *inbox.Site {
	s := &inbox.Site{Process: process, Stack: &finding.Stack{Frames: []locknames.Frame{{Function: method, File: "lock.go"}, {Function: "p.F", File: "p.go", Line: 7}}}}
	s.Acquisitions, s.Held, s.LongestHold, s.Histograms[layout.Holds] = 1e6, 1e6*hold, hold, bin(hold, 1e6)
	if waited > 0 {
		s.Contended, s.Waited, s.LongestWait, s.Histograms[layout.Waits] = 1e3, waited, waited/1e3, bin(waited/1e3, 1e3)
	}
	return s
}

func with(s *inbox.Site, change func(*inbox.Site)) *inbox.Site {
	change(s)
	return s
}

func reads(overlapped uint64) *inbox.Site {
	return with(site("sync.(*RWMutex).RLock", 0, 20), func(s *inbox.Site) { s.Shared, s.Acquisitions, s.Overlapped = true, 1e7, overlapped })
}

func writes(n, contended uint64) *inbox.Site {
	return with(site("sync.(*RWMutex).Lock", time.Second, 20), func(s *inbox.Site) { s.Acquisitions, s.Contended = n, contended })
}

// rare returns five holds in p.Sync, during which others waited that long.
func rare(hold, blame time.Duration) *inbox.Site {
	s := site(mutex, 0, hold)
	s.Acquisitions, s.Held, s.Stack.Frames[1] = 5, 5*hold, locknames.Frame{Function: "p.Sync", File: "p.go", Line: 9}
	s.Histograms[layout.Holds], s.Histograms[layout.Blame] = bin(hold, 5), bin(hold, uint64(blame))
	return s
}

// crowd returns brief holds that wait for a second, and were seen to cause that much of it.
func crowd(blame time.Duration) *inbox.Site {
	return with(site(mutex, time.Second, 20), func(s *inbox.Site) { s.Histograms[layout.Blame] = bin(20, uint64(blame)) })
}

func during(name string, s *inbox.Site) *inbox.Site {
	s.Benchmark = &inbox.Benchmark{Name: name, Duration: time.Second}
	return s
}

// rank gives the sites the calls in turn, and the last call to the rest.
func rank(sites []*inbox.Site, calls ...locknames.Call) *Ranking {
	for len(calls) < len(sites) {
		calls = append(calls, calls[len(calls)-1])
	}
	return New(sites, calls, func(f locknames.Frame) string { return f.Function })
}

func named(name string) locknames.Call {
	return locknames.Call{Lock: locknames.Lock{Name: name, Package: path.Dir(name)}, Caller: 1}
}

func ExampleRanking_Text() {
	sites := []*inbox.Site{site(mutex, 0, 20), crowd(10 * time.Millisecond), rare(100*time.Millisecond, 490*time.Millisecond)}
	sites[1].Keys = []inbox.Key{{Text: `"cold"`, Waits: 1, Waited: 5}, {Text: `"hot"`, Waits: 9, Waited: time.Second}}
	sites[0].Ongoing = []inbox.Ongoing{{Goroutine: 4, Age: time.Second}, {Goroutine: 3, Ended: true, Age: time.Minute}}
	fmt.Print(rank(sites, named("p.Idle.mu"), named("p.Log.mu")).Text(1))
	// Output:
	// lock      waited  acquisitions  contended  reads  wait p50  wait p99  hold p50  hold p99  advice
	// p.Log.mu  1s      1000005       <0.1%      0%     983µs     983µs     22ns      22ns      shorten the hold
	// and 1 more; -top 0 prints all
	//
	// Still under way at the end:
	//     p.Idle.mu  holds for 1m0s  p.F  p.go:7  goroutine 3, which has ended, and 1 more
	//
	// p.Log.mu: shorten the hold: holds of about 92ms in p.Sync cause 98.0% of the waiting, which no other lock changes
	//     caused   980ms  p.Sync  p.go:9
	//     caused    20ms  p.F  p.go:7
	//     waited      1s  p.F  p.go:7
	//     held     500ms  p.Sync  p.go:9
	//     held      20ms  p.F  p.go:7
	//     key         1s  "hot"
	//     key        5ns  "cold"
}

func TestAdvice(t *testing.T) {
	const own, dependency, library = locknames.Own, locknames.Dependency, imports.Library + ".(*Mutex).Lock"
	often := func(s *inbox.Site) { s.Acquisitions = 2e7 }
	stuck := func(s *inbox.Site) {
		s.Ongoing = []inbox.Ongoing{{Age: time.Second, Blame: time.Second}, {Waits: true, Age: time.Second}}
	}
	old := func(s *inbox.Site) { s.Process = &inbox.Process{Running: 24 * time.Hour} }
	nextLine := func(s *inbox.Site) { s.Stack.Frames[1].Line++ }
	type sites = []*inbox.Site
	for name, c := range map[string]struct {
		origin, home locknames.Origin
		sites        sites
		want         verdict
		call         string
	}{
		"a crowd":                        {own, own, sites{site(mutex, time.Second, 20)}, swap, "p.F"},
		"a crowd at longer holds":        {own, own, sites{site(mutex, 5*time.Second, 300)}, swap, "p.F"},
		"one waiter at those":            {own, own, sites{site(mutex, time.Second, 300)}, shorten, "p.F"},
		"rare collisions":                {own, own, sites{site(mutex, time.Second/10, 20)}, leave, "p.F"},
		"bursts of them":                 {own, own, sites{with(site(mutex, time.Second/10, 20), func(s *inbox.Site) { s.Contended = 1e5 })}, swap, "p.F"},
		"two slow calls share the blame": {own, own, sites{crowd(4), rare(time.Second, 3), with(rare(time.Second, 3), nextLine)}, shorten, "p.Sync"},
		"stuck after a day":              {own, own, sites{with(with(rare(20, 0), stuck), old)}, shorten, "p.Sync"},
		"long holds":                     {own, own, sites{site(mutex, time.Second, 2000)}, shorten, "p.F"},
		"hardly waited for":              {own, own, sites{site(mutex, time.Millisecond, 2000)}, leave, ""},
		"a rare hold causes the waits":   {own, own, sites{crowd(time.Millisecond), rare(time.Millisecond, time.Second)}, shorten, "p.Sync"},
		"a rare hold causes none":        {own, own, sites{crowd(time.Second), rare(time.Second, time.Millisecond)}, swap, "p.F"},
		"a hold never ends":              {own, own, sites{site(mutex, 0, 20), with(rare(20, 0), stuck)}, shorten, "p.Sync"},
		"taken very often":               {own, own, sites{with(site(mutex, 0, 20), often)}, swap, "p.F"},
		"read very often":                {own, own, sites{with(reads(0), often)}, leave, ""},
		"parallel reads":                 {own, own, sites{reads(5e6)}, swap, "p.F"},
		"and some writes":                {own, own, sites{reads(5e6), site(mutex, 0, 20)}, leave, ""},
		"and a few that wait":            {own, own, sites{reads(5e6), writes(1e3, 1e3)}, swap, "p.F"},
		"and one in a hundred":           {own, own, sites{reads(5e6), writes(1e5, 1e3)}, leave, "p.F"},
		"and as many":                    {own, own, sites{reads(0), writes(1e7, 1e3)}, swap, "p.F"},
		"in a convoy":                    {own, own, sites{reads(0), writes(1e7, 5e6)}, leave, "p.F"},
		"each benchmark by itself":       {own, own, sites{during("Set", site(mutex, time.Second, 2000)), during("Get", reads(5e6))}, swap, "p.F"},
		"ours already":                   {own, own, sites{site(library, time.Second, 20)}, leave, "p.F"},
		"ours in only some values":       {own, own, sites{site(library, time.Millisecond, 20), site(mutex, time.Second, 20)}, swap, "p.F"},
		"ours with long holds":           {own, own, sites{site(library, time.Second, 2000)}, shorten, "p.F"},
		"a Once":                         {own, own, sites{site("sync.(*Once).doSlow", time.Second, 20)}, shorten, "p.F"},
		"a dependency's":                 {dependency, dependency, sites{site(mutex, time.Second, 20)}, outOfReach, "p.F"},
		"in a dependency's wrapper":      {own, dependency, sites{site(mutex, time.Second, 20)}, outOfReach, "p.F"},
		"held long in such a wrapper":    {own, dependency, sites{site(mutex, time.Second, 2000)}, shorten, "p.F"},
		"the standard library's":         {locknames.Standard, locknames.Standard, sites{reads(5e6)}, outOfReach, "p.F"},
		"the standard library's, unused": {locknames.Standard, locknames.Standard, sites{site(mutex, 0, 20)}, leave, ""},
	} {
		got := rank(c.sites, locknames.Call{Lock: locknames.Lock{Origin: c.origin}, Caller: 1, Home: c.home}).rows[0].advice
		if got.verdict != c.want || (got.change == nil) != (c.call == "") || !strings.Contains(got.why, c.call) {
			t.Errorf("%s: %s, as %s; want %s, naming %q", name, got.verdict, got.why, c.want, c.call)
		}
	}
}

func TestAHoldUnderAnotherNameIsBlamed(t *testing.T) {
	fast, slow := crowd(time.Millisecond), rare(time.Millisecond, time.Second)
	slow.Victims = []inbox.Victim{{Site: fast, Waited: 3}, {Site: slow, Waited: 1}}
	rows := rank([]*inbox.Site{fast, slow}, named("A.mu"), named("Flusher.locker")).rows
	if a := rows[0]; a.advice.verdict != shorten || a.advice.change.Function != "p.Sync" || a.acquisitions != 1e6 || rows[1].causes.count != 250e6 {
		t.Errorf("got %+v and %+v", a, rows[1])
	}
}

func TestPercentiles(t *testing.T) {
	var s spread
	for ns := range time.Duration(100_000) {
		s.addOne(100_000-ns, 1)
	}
	for _, p := range []float64{1, 50, 99} {
		if ratio := float64(s.percentile(p)) / (1000 * p); ratio < 0.87 || ratio > 1.13 {
			t.Errorf("percentile %v is %v", p, s.percentile(p))
		}
	}
	if s.addOne(time.Hour, 1); s.percentile(100) != time.Hour {
		t.Errorf("an hour shows as %v", s.percentile(100))
	}
}

func TestACrowdOfWaitersDoesNotHideTheHolder(t *testing.T) {
	holder := with(rare(20, 0), func(s *inbox.Site) { s.Ongoing = []inbox.Ongoing{{Age: 1}} })
	waiters := site(mutex, 0, 20)
	for i := range 50 {
		waiters.Ongoing = append(waiters.Ongoing, inbox.Ongoing{Waits: true, Age: time.Second, Key: fmt.Sprint(i)})
	}
	forgotten := with(site(mutex, 0, 20), func(s *inbox.Site) { s.Ongoing = []inbox.Ongoing{{Age: time.Hour}} })
	events, more := rank([]*inbox.Site{forgotten, holder, waiters}, named("forgotten"), named("stuck")).underWay(20)
	if events[0].Function != "p.Sync" || events[len(events)-1].row.lock.Name != "forgotten" || len(events)+more != 52 {
		t.Errorf("got %d more than %+v", more, events)
	}
}

// The names of the fields are a promise to the programs that read them.
func TestJSON(t *testing.T) {
	s := during("BenchmarkPut-2", crowd(1))
	s.Keys, s.Ongoing = []inbox.Key{{Text: "7", Waits: 1, Waited: 2}}, []inbox.Ongoing{{Waits: true, Goroutine: 3, Key: "7"}}
	var indented, got bytes.Buffer
	if err := rank([]*inbox.Site{s}, named("p/mu")).WriteJSON(&indented); err != nil || json.Compact(&got, indented.Bytes()) != nil {
		t.Fatal(err, &indented)
	}
	const at, why = `"function":"p.F","file":"p.go","line":7`, `goroutines crowd round brief holds in p.F","change":{`
	const figures = `"acquisitions":1000000,"contended":1000,"reads":0,"parallelReads":0,` +
		`"waits":{"totalNs":1000000000,"p50Ns":983040,"p99Ns":983040,"longestNs":1000000},` +
		`"holds":{"totalNs":20000000,"p50Ns":20,"p99Ns":20,"longestNs":20},"blamedHoldNs":20`
	want := `{"locks":[{"name":"p/mu","package":"p","origin":"own","advice":"swap it","reason":"in BenchmarkPut-2, ` + why + at + `},` + figures +
		`,"calls":[{` + at + `,"causedNs":1000000000,` + figures + `,"stack":[{` + at + `}]}]` +
		`,"benchmarks":[{"name":"BenchmarkPut-2","durationNs":1000000000,"advice":"swap it","reason":"` + why + at + `},` + figures + `}]` +
		`,"keys":[{"key":"7","waits":2,"waitedNs":2}]` +
		`,"ongoing":[{"role":"waits","ageNs":0,"goroutine":3,"key":"7",` + at + `,"stack":[{` + at + `}]}]}]}`
	if got.String() != want {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
}

// markup is what a name, a key, a path or a command line might hold.
const markup = `</title></code><script>document.title="run"</script><img src=x>"'&amp;`

// hostile returns a site that has text in every place.
func hostile(text string) *inbox.Site {
	s := during(text, site(mutex, time.Second, 20))
	s.Stack.Frames[1] = locknames.Frame{Function: text, File: text}
	s.Keys, s.Ongoing = []inbox.Key{{Text: text, Waits: 1}}, []inbox.Ongoing{{Waits: true, Key: text}}
	return s
}

func page(t *testing.T, r *Ranking, p Page) []byte {
	var page bytes.Buffer
	if err := r.WriteHTML(&page, p); err != nil {
		t.Error(err)
	}
	return page.Bytes()
}

func TestNamesStayText(t *testing.T) {
	const text = markup + "\x1b[2J"
	r := rank([]*inbox.Site{hostile(text)}, named(text))
	html := string(page(t, r, Page{Title: text}))
	if slices.ContainsFunc([]string{"<script", "<img", "ZgotmplZ", "\x1b"}, func(s string) bool { return strings.Contains(html, s) }) {
		t.Error(html)
	}
	if table := r.Text(0); strings.Contains(table, "\x1b") {
		t.Errorf("%q", table)
	}
}

func TestAPageIsBoundedAndSaysWhatItLacks(t *testing.T) {
	var sites []*inbox.Site
	var calls []locknames.Call
	for i := range 1200 {
		s := hostile(fmt.Sprint(i, strings.Repeat(`"`, 2000)))
		s.Stack.Frames = append(s.Stack.Frames, slices.Repeat(s.Stack.Frames[1:], 40)...)
		sites, calls = append(sites, s), append(calls, named(s.Benchmark.Name))
	}
	html := page(t, rank(sites, calls...), Page{})
	rows, sections := bytes.Count(html, []byte(`<tr id="row-`)), bytes.Count(html, []byte("<section"))
	note := fmt.Sprintf("Of 1200 locks, this page leaves out the details of the last %d, and the rows of the last %d.", 1200-sections, 1200-rows)
	if len(html) > 5e6 || sections == 0 || rows < 100 || !bytes.Contains(html, []byte(note)) {
		t.Errorf("%d bytes, with %d rows and %d sections; want the note %q", len(html), rows, sections, note)
	}
}

func TestFlameGraphJoinsCallersAndGathersNarrowCalls(t *testing.T) {
	under := func(function string, waited time.Duration) *inbox.Site {
		return with(site(mutex, waited, 20), func(s *inbox.Site) {
			s.Stack.Frames = append(s.Stack.Frames, locknames.Frame{Function: function}, locknames.Frame{Function: "main"})
		})
	}
	sites := []*inbox.Site{under("b", time.Second), under("a", 2*time.Second)}
	for i := range 1000 {
		sites = append(sites, under(fmt.Sprint(i), time.Millisecond))
	}
	r := rank(sites, named("mu"))
	const want = "[{main 4s 100 [{a 2s 50 [{p.F 2s 100 []}]} {b 1s 25 [{p.F 1s 100 []}]} {(calls too narrow to show) 1s 25 []}]}]"
	if got := fmt.Sprint(flameOf(r.rows[0].entries(), waiting, r.short)); got != want {
		t.Error(got)
	}
}
