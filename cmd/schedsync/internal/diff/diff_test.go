package diff

import (
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestUnified(t *testing.T) {
	const header = "--- a/f\n+++ b/f\n"
	for _, c := range []struct{ before, after, want string }{
		{"a\n", "a\n", ""},
		{"1\n2\n3\n4\nx\nold\n5\n6\n7\n8\n", "1\n2\n3\n4\nnew\nx\n5\n6\n7\n8\n", header + "@@ -2,8 +2,8 @@\n 2\n 3\n 4\n+new\n x\n-old\n 5\n 6\n 7\n"},
		{"a\r\nb", "a\r\nc", header + "@@ -1,2 +1,2 @@\n a\r\n-b\n\\ No newline at end of file\n+c\n\\ No newline at end of file\n"},
	} {
		if got := Unified("f", []byte(c.before), []byte(c.after)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAHugeHunkTakesLittleMemory(t *testing.T) {
	middle := strings.Repeat("same\n", 3000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	patch := Unified("f", []byte("a\n"+middle+"b\n"), []byte("c\n"+middle+"d\n"))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 8<<20 || strings.Count(patch, "\n-same")+strings.Count(patch, "\n same") != 3000 {
		t.Errorf("%d bytes for a patch of %d", used, len(patch))
	}
}

func TestANameWithControlsIsQuotedAsGitDoes(t *testing.T) {
	if got, want := label("é\x1b[2J\t\"\\"), `"é\033[2J\t\"\\"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
