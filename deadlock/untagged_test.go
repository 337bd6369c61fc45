//go:build !schedsync_debug

package deadlock_test

import (
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"testing"

	"github.com/schedsync-go/schedsync/deadlock"
	"github.com/schedsync-go/schedsync/internal/annotate"
	"github.com/schedsync-go/schedsync/internal/rt"
)

func TestNothingIsWatched(t *testing.T) {
	if size := reflect.TypeFor[annotate.Lock]().Size(); deadlock.Enabled || size != 0 {
		t.Errorf("Enabled is %t, and watching adds %d bytes to a lock", deadlock.Enabled, size)
	}
	each(t, func(_ *testing.T, fresh func() locker, _ inbox) {
		a, b := fresh(), fresh()
		nest(a, b)
		nest(b, a)
	})
}

func TestWithTheTag(t *testing.T) {
	// Listing the files that only the child compiles keeps go test's cache honest.
	for _, dir := range []string{".", "../internal/annotate", "../internal/rt"} {
		if _, err := os.ReadDir(dir); err != nil {
			t.Fatal(err)
		}
	}
	tags := "-tags=schedsync_debug"
	if !rt.Pins {
		tags += ",purego"
	}
	cmd := exec.CommandContext(t.Context(), "go", "test", "-count=1", tags, fmt.Sprintf("-race=%t", rt.Race), ".")
	cmd.Env = append(os.Environ(), "GOOS=", "GOARCH=") // an emulator would not follow
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v: %v\n%s", cmd, err, out)
	}
}
