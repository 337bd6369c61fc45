package instrument

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func ExampleBuild_Command() {
	command, _ := gocmd.ParseCommand([]string{"test", "-tags=mine", "./..."})
	b, err := Load(context.Background(), ".", "go", command)
	if err != nil {
		panic(err)
	}
	args := b.Command(context.Background()).Args
	fmt.Println(args[len(args)-2:])
	// Output: [-tags=mine,schedsync_probe ./...]
}

func TestAToolchainThatDoesNotFitIsNamed(t *testing.T) {
	for version, why := range map[string]string{"go1.25.4": "too old", "go1.40.0": "no such file"} {
		var b Build
		b.env.GOVERSION, b.env.GOROOT = version, t.TempDir()
		err := fmt.Sprint(b.AddProbe(t.Context(), probe.Check, t.TempDir()))
		if !strings.Contains(err, "cannot adapt package sync of "+version) || !strings.Contains(err, why) {
			t.Errorf("%s gives %s", version, err)
		}
	}
}

func TestLinkIsStableIfThereIsACache(t *testing.T) {
	goroot, home := t.TempDir(), t.TempDir()
	for _, cached := range []bool{true, false} {
		t.Setenv("XDG_CACHE_HOME", "")
		t.Setenv("HOME", home)
		first, err := linkTo(goroot, t.TempDir())
		second, _ := linkTo(goroot, t.TempDir())
		if target, _ := os.Readlink(second); err != nil || target != goroot || (first == second) != cached {
			t.Errorf("with a cache %v: %s and then %s, which leads to %s; %v", cached, first, second, target, err)
		}
		home = filepath.Join(os.DevNull, "home")
	}
}
