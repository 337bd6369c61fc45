package probe

import (
	"bytes"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func ExampleSources() {
	files, err := Sources(build.Default.GOROOT, Check)
	fmt.Println(bytes.Contains(files["sync/mutex.go"], []byte("func (m *Mutex) rawLock()")), err)
	// Output: true <nil>
}

func TestAdaptingKeepsLinesOrRefuses(t *testing.T) {
	for _, c := range []struct{ file, old, new, problem string }{
		{"sync/mutex.go", "", "", ""},
		{"sync/rwmutex.go", "", "", ""},
		{"runtime/runtime2.go", "", "", ""},
		{"runtime/proc.go", "", "", ""},
		{"runtime/panic.go", "\tpreprintpanics(&p)", "", "no place in gopanic"},
		{"sync/mutex.go", "func (m *Mutex) Lock", "func (m *Mutex) LockUntil() {}\nfunc (m *Mutex) Lock", "has the methods [Lock LockUntil"},
		{"sync/rwmutex.go", "runtime_SemacquireRWMutexR(", "sleep(", "waits in 2 places"},
		{"sync/rwmutex.go", "package sync", "package", "expected"},
		{"runtime/runtime2.go", "type p struct", "type proc struct", "found 1 of"},
	} {
		text, err := os.ReadFile(filepath.Join(build.Default.GOROOT, "src", c.file))
		check(t, err)
		lines := bytes.Count(text, []byte("\n"))
		text, err = rewrite(c.file, bytes.Replace(text, []byte(c.old), []byte(c.new), 1), adapters[c.file])
		if c.problem == "" && (err != nil || bytes.Count(text, []byte("\n")) != lines) || !strings.Contains(fmt.Sprint(err), c.problem) {
			t.Errorf("%s with %q: %v, want %q and as many lines", c.file, c.new, err, c.problem)
		}
	}
}
