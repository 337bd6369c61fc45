//go:build !schedsync_debug && !race && !purego

package keyed_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

// goTool runs the go command for the host, as an emulator would not follow.
func goTool(t *testing.T, args ...string) (string, error) {
	t.Parallel()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Env = append(os.Environ(), "GOOS=", "GOARCH=")
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestWithTheTag(t *testing.T) {
	// Listing the files that only the child compiles keeps go test's cache honest.
	for _, dir := range []string{".", "../internal/annotate"} {
		if _, err := os.ReadDir(dir); err != nil {
			t.Fatal(err)
		}
	}
	if out, err := goTool(t, "test", "-count=1", "-vet=off", "-tags=schedsync_debug", "-run=Finder|Handler|Alive", "."); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestVetReportsCopies(t *testing.T) {
	out, _ := goTool(t, "vet", "-copylocks", "./testdata/copies")
	for _, typ := range []string{"Mutex", "RWMutex"} {
		if !strings.Contains(out, "copy"+typ+" passes lock by value") {
			t.Errorf("go vet missed the copy of a %s:\n%s", typ, out)
		}
	}
}
