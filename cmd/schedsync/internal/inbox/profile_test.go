package inbox

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

func (b *Inbox) put(t *testing.T, chunk string, objects ...[]byte) []*Site {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(b.dir, chunk+layout.Chunk), slices.Concat(objects...), 0o600))
	sites, err := b.Sites()
	check(t, err)
	return sites
}

func TestCountersAreSettledWithinTheirProcess(t *testing.T) {
	b := newInbox(t)
	site := encode(t, layout.SiteObject, layout.Site{ID: 64, Acquisitions: 100}, "")
	b.put(t, "1.9", encode(t, layout.ProcessObject, layout.Process{Started: 2, Tick: 7}, ""), site)
	b.put(t, "1.10", encode(t, layout.CountersObject, layout.Counters{{Site: 64, Left: 30}}, ""), make([]byte, 100))
	if sites := b.put(t, "2.1", site); len(sites) != 2 || sites[0].Acquisitions != 70 || sites[0].Process.Running != 5 || sites[1].Acquisitions != 100 {
		t.Errorf("%d sites, the first %+v", len(sites), sites[0])
	}
	for _, damaged := range [][]byte{site[:200], encode(t, layout.SiteObject, layout.Site{ID: 64, Depth: 1}, "")} {
		check(t, os.WriteFile(filepath.Join(b.dir, "3.1"+layout.Chunk), damaged, 0o600))
		if _, err := b.Sites(); err == nil {
			t.Error("an object that is cut off was accepted")
		}
	}
}

func TestASiteWaitsForItsAddresses(t *testing.T) {
	pcs := string(binary.NativeEndian.AppendUint64(nil, 9))
	var calls layout.Text
	calls.Stack(finding.Stack{Frames: []finding.Frame{{Function: "inlined"}, {Function: "outer"}}})
	for expanded, want := range []int{2, 1} {
		b := newInbox(t)
		if early := b.put(t, "1.2", encode(t, layout.SiteObject, layout.Site{ID: 1, Depth: 1, Expanded: uint64(expanded)}, pcs)); len(early) != 0 {
			t.Errorf("got %+v without its calls", early[0])
		}
		if sites := b.put(t, "1.1", encode(t, layout.AddressObject, layout.Address{PC: 9}, string(calls))); len(sites[0].Stack.Frames) != want {
			t.Errorf("got %+v, want %d frames", sites[0].Stack, want)
		}
	}
}

func TestOnlyTimedMeasurementsBelongToABenchmark(t *testing.T) {
	var objects [][]byte
	for i, duration := range []uint64{0, 3, 4} {
		id := uint64(i + 1)
		objects = append(objects, encode(t, layout.BenchmarkObject, layout.Benchmark{ID: id, Procs: 2, Duration: duration}, "BenchmarkGet\x00"),
			encode(t, layout.SiteObject, layout.Site{ID: id, Benchmark: id}, ""))
	}
	sites := newInbox(t).put(t, "1.1", objects...)
	if sites[0].Benchmark != nil || sites[1].Benchmark != sites[2].Benchmark || *sites[1].Benchmark != (Benchmark{"BenchmarkGet-2", 7}) {
		t.Errorf("got %v, %v and %v", sites[0].Benchmark, sites[1].Benchmark, sites[2].Benchmark)
	}
}

func TestWhatIsUnderWay(t *testing.T) {
	const writes, reads, wanted, reused = 1, 2, 100, 200
	var keys layout.Keys
	keys[0][0] = layout.Key{Hash: 5, Site: writes, Text: [88]byte([]byte(strings.Repeat("k", 87) + "\xc3"))}
	for unsure, want := range []string{
		"[{true 100 7 false 20ns 0s k…} {false 200 7 false 40ns 0s }] [{false 100 3 true 90ns 35ns } {false 100 7 false 30ns 0s }]",
		"[{true 100 7 false 20ns 0s k…}] [{false 100 3 true 90ns 35ns } {false 100 7 false 30ns 0s }]",
	} {
		sites := newInbox(t).put(t, "1.1",
			encode(t, layout.ProcessObject, layout.Process{Tick: 100, Unsure: uint64(unsure)}, ""),
			encode(t, layout.SiteObject, layout.Site{ID: writes}, ""), encode(t, layout.SiteObject, layout.Site{ID: reads, Shared: 1}, ""),
			encode(t, layout.KeysObject, keys, ""),
			encode(t, layout.QueuesObject, layout.Queues{{Queues: [4]layout.Queue{{Lock: wanted, Waiters: 1, Most: 1, Debt: 15, At: 80}}}}, ""),
			encode(t, layout.ShelvesObject, layout.Shelves{{Holds: [24]layout.Hold{
				{Lock: wanted, Site: reads, Since: 10, Goroutine: 3}, {Lock: reused, Site: writes, Since: 2, Goroutine: 4},
			}}}, ""),
			encode(t, layout.GoroutineObject, layout.Goroutine{
				ID: 7, Key: 5, Waits: [2]layout.Wait{{Site: writes}, {Lock: wanted, Site: writes, Since: 80}},
				Holds: [8]layout.Hold{{Lock: wanted, Site: reads, Since: 70, Goroutine: 7}, {Lock: reused, Site: writes, Since: 60, Goroutine: 7}, {Site: writes}},
			}, ""))
		if got := strings.Replace(fmt.Sprint(sites[0].Ongoing, sites[1].Ongoing), strings.Repeat("k", 86), "", 1); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
