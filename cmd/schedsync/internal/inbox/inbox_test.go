package inbox

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/internal/finding"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newInbox(t *testing.T) *Inbox {
	b, err := New(t.TempDir(), layout.Settings{})
	check(t, err)
	return b
}

func ExampleEnv() {
	fmt.Println(Env("/tmp/inbox"))
	// Output: SCHEDSYNC_PROBE_2=/tmp/inbox
}

func TestEachObjectIsNewsOnce(t *testing.T) {
	b := newInbox(t)
	var found, place layout.Text
	found.Finding(finding.Finding{Kind: finding.Leak, Steps: []finding.Step{{Role: finding.Blocked}}})
	place.Number(4)
	place.Stack(finding.Stack{Cut: true})
	var chunk []byte
	var all News
	for _, o := range []struct {
		kind uint64
		text string
	}{
		{layout.ModulesObject, "shop\x00a.test/dep\x00\x00"}, {layout.FindingObject, string(found)}, {layout.PlaceObject, string(place)},
		{layout.NestingObject, "4\x001\x007\x004\x000\x007\x00\x00"}, {layout.UnownedObject, "4\x00"},
	} {
		chunk = append(chunk, encode(t, o.kind, struct{}{}, o.text)...)
		check(t, os.WriteFile(filepath.Join(b.dir, "5.1"+layout.Chunk), append(chunk, make([]byte, 200)...), 0o600))
		news, err := b.News()
		check(t, err)
		all = News{append(all.Findings, news.Findings...), append(all.Nestings, news.Nestings...)}
	}
	if len(all.Findings) != 1 || len(all.Nestings) != 1 || fmt.Sprint(b.Modules()) != "[[shop a.test/dep]]" {
		t.Fatalf("%+v of %v", all, b.Modules())
	}
	if n := all.Nestings[0]; len(n) != 2 || !n[0].Unowned || !n[1].Stack.Cut || n[0].How != finding.Shared {
		t.Errorf("the nesting is %+v", n)
	}
	check(t, os.WriteFile(filepath.Join(b.dir, "6.1"+layout.Chunk), encode(t, layout.FindingObject, struct{}{}, "99\x00"), 0o600))
	if _, err := b.News(); err == nil {
		t.Error("a damaged finding was passed over")
	}
}

func encode[T layout.Site | layout.Counters | struct{}](t *testing.T, kind uint64, content T, text string) []byte {
	data, err := binary.Append(nil, binary.NativeEndian, layout.Header{Type: kind, Size: uint64(binary.Size(content) + len(text))})
	check(t, err)
	data, err = binary.Append(data, binary.NativeEndian, content)
	check(t, err)
	return append(data, text...)
}

func TestCountersAreSettledWithinTheirProcess(t *testing.T) {
	inbox := newInbox(t)
	site := encode(t, layout.SiteObject, layout.Site{ID: 64, Acquisitions: 100}, "0\x000\x00")
	for name, data := range map[string][]byte{
		"1.9":  site,
		"1.10": append(encode(t, layout.CountersObject, layout.Counters{{Site: 64, Left: 30, Last: 5}}, ""), make([]byte, 100)...),
		"2.1":  site,
	} {
		check(t, os.WriteFile(filepath.Join(inbox.dir, name+layout.Chunk), data, 0o600))
	}
	sites, err := inbox.Sites()
	check(t, err)
	if len(sites) != 2 || sites[0].Acquisitions != 70 || sites[0].Process.Running != 5 || sites[1].Acquisitions != 100 {
		t.Errorf("%d sites, the first %+v", len(sites), sites[0])
	}
	check(t, os.WriteFile(filepath.Join(inbox.dir, "3.1"+layout.Chunk), site[:200], 0o600))
	if _, err := inbox.Sites(); err == nil {
		t.Error("a chunk that is cut off was accepted")
	}
}
