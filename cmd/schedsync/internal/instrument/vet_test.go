//go:build probed

package instrument

import (
	"maps"
	"os/exec"
	"path"
	"slices"
	"testing"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
)

// The probe's files compile only as part of the standard library, where no linter goes.
func TestProbedSourcesPassVet(t *testing.T) {
	b, err := Load(t.Context(), ".", "go", gocmd.Command{})
	if err == nil {
		err = b.AddProbe(t.Context(), probe.Check, t.TempDir())
	}
	if err != nil {
		t.Fatal(err)
	}
	files, _ := probe.Sources(b.env.GOROOT, probe.Check) // as AddProbe has
	packages := map[string]bool{}
	for name := range files {
		packages[path.Dir(name)] = true
	}
	delete(packages, "runtime") // their tests would be built too
	delete(packages, "sync")
	for _, cmd := range []*exec.Cmd{
		b.goCommand(t.Context(), "vet", slices.Collect(maps.Keys(packages))...),
		exec.Command("gofmt", "-l", "../probe/_std"),
	} {
		if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
			t.Errorf("%v: %v\n%s", cmd.Args, err, out)
		}
	}
}
