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
	// Output: SCHEDSYNC_PROBE_3=/tmp/inbox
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

func encode[T any](t *testing.T, kind uint64, content T, text string) []byte {
	data, err := binary.Append(nil, binary.NativeEndian, layout.Header{Type: kind, Size: uint64(binary.Size(content) + len(text))})
	check(t, err)
	data, err = binary.Append(data, binary.NativeEndian, content)
	check(t, err)
	return append(data, text...)
}
