package inbox

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAFindingIsTakenOnceItIsWhole(t *testing.T) {
	inbox := Inbox{Dir: t.TempDir()}
	text := strings.ReplaceAll("2 2 7 1 1 1 main.f a\tb.go 10 99 7 1 1 0 ", " ", "\x00")
	for n := range len(text) + 2 {
		check(t, os.WriteFile(filepath.Join(inbox.Dir, "5.1"+layout.Finding), []byte(text[:min(n, len(text))]), 0o600))
		found, err := inbox.Findings()
		check(t, err)
		if want := "[{2 [{7 1 true [{main.f a\tb.go 10 99}]} {7 1 true []}]}]"; (fmt.Sprint(found) == want) != (n == len(text)) || n != len(text) && found != nil {
			t.Errorf("with %d of %d bytes: %v", n, len(text), found)
		}
	}
}

func object[T layout.Site | layout.Counters](t *testing.T, kind uint64, content T, text string) []byte {
	data, err := binary.Append(nil, binary.NativeEndian, layout.Header{Type: kind, Size: uint64(binary.Size(content) + len(text))})
	check(t, err)
	data, err = binary.Append(data, binary.NativeEndian, content)
	check(t, err)
	return append(data, text...)
}

func TestCountersAreSettledWithinTheirProcess(t *testing.T) {
	inbox := Inbox{Dir: t.TempDir()}
	site := object(t, layout.SiteObject, layout.Site{ID: 64, Acquisitions: 100}, "0\x00")
	for name, data := range map[string][]byte{
		"1.9":  site,
		"1.10": append(object(t, layout.CountersObject, layout.Counters{{Site: 64, Left: 30, Last: 5}}, ""), make([]byte, 100)...),
		"2.1":  site,
	} {
		check(t, os.WriteFile(filepath.Join(inbox.Dir, name+layout.Chunk), data, 0o600))
	}
	sites, err := inbox.Sites()
	check(t, err)
	if len(sites) != 2 || sites[0].Acquisitions != 70 || sites[0].Process.Running != 5 || sites[1].Acquisitions != 100 {
		t.Errorf("%d sites, the first %+v", len(sites), sites[0])
	}
	check(t, os.WriteFile(filepath.Join(inbox.Dir, "3.1"+layout.Chunk), site[:200], 0o600))
	if _, err := inbox.Sites(); err == nil {
		t.Error("a chunk that is cut off was accepted")
	}
}
