package instrument

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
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
	// Output: [-tags=mine,schedsync_probe,schedsync_probe2,schedsync_probe3 ./...]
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

func TestAnOldLibraryIsNoticedInTheVendorDirectory(t *testing.T) {
	dir := t.TempDir()
	rt := filepath.Join("vendor", imports.Library, "internal", "rt")
	files := fstest.MapFS{
		"go.mod":                    {Data: []byte("module m\ngo 1.26.0\nrequire " + imports.Library + " v0.1.0\n")},
		"vendor/modules.txt":        {Data: []byte("# " + imports.Library + " v0.1.0\n## explicit; go 1.26.0\n")},
		filepath.Join(rt, "doc.go"): {},
	}
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	b, err := Load(t.Context(), dir, "go", gocmd.Command{})
	if err != nil || !b.hasOldLibrary(t.Context()) {
		t.Fatalf("not noticed: %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, rt, "probe_unsafe.go"), nil, 0o600); err != nil || b.hasOldLibrary(t.Context()) {
		t.Errorf("one that reports its locks is called old: %v", err)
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
