// Package sarif_test checks what "schedsync check -sarif" writes against the published schema. It is
// here so that the library's importers do not inherit the validator.
package sarif_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"
	"github.com/xeipuuv/gojsonschema"
	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const program = `package main

import "sync"

var a, b, left sync.Mutex

func main() {
	done := make(chan int)
	go func() { left.Lock(); close(done) }()
	<-done
	a.Lock()
	b.Lock()
	a.Unlock()
	go func() { b.Lock() }()
	a.Lock()
	a.Lock()
}
`

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// schema returns OASIS's schema, which go-sarif has as a constant. That package would validate
// only the fields that it knows.
func schema(t *testing.T) gojsonschema.JSONLoader {
	dir, err := exec.CommandContext(t.Context(), "go", "list", "-f={{.Dir}}", "github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif").Output()
	check(t, err)
	source, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "schema.go"))
	check(t, err)
	text := string(source)
	return gojsonschema.NewStringLoader(text[strings.Index(text, "`")+1 : strings.LastIndex(text, "`")])
}

func TestTheLogIsValidAndItsPathsAreTheRepositorys(t *testing.T) {
	root := t.TempDir()
	check(t, os.CopyFS(root, fstest.MapFS{
		".git/HEAD": {}, "my app/go.mod": {Data: []byte("module app\ngo 1.26.0\n")}, "my app/main.go": {Data: []byte(program)},
	}))
	command, log := filepath.Join(root, "schedsync"), filepath.Join(root, "log.sarif")
	check(t, exec.CommandContext(t.Context(), "go", "build", "-C", "../..", "-buildvcs=false", "-o", command, "./cmd/schedsync").Run())
	run := exec.CommandContext(t.Context(), command, "check", "-strict", "-sarif", log, "--", "go", "run", "-buildvcs=false", ".")
	run.Dir = filepath.Join(root, "my app")
	out, _ := run.CombinedOutput() // it has reports, so it fails
	data, err := os.ReadFile(log)
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for text, want := range map[string]bool{string(data): true, strings.Replace(string(data), `"level"`, `"grade"`, 1): false} {
		result, err := gojsonschema.Validate(schema(t), gojsonschema.NewStringLoader(text))
		check(t, err)
		if result.Valid() != want {
			t.Errorf("valid: %v, want %v: %v", result.Valid(), want, result.Errors())
		}
	}
	report, err := sarif.FromBytes(data)
	check(t, err)
	var got []string
	for _, r := range report.Runs[0].Results {
		got = append(got, *r.RuleID+" "+*r.Locations[0].PhysicalLocation.ArtifactLocation.URI)
	}
	slices.Sort(got)
	const file = " my%20app/main.go"
	if want := []string{"cycle" + file, "held-at-exit" + file, "long-wait" + file}; !slices.Equal(got, want) {
		t.Errorf("results are %q, want %q\n%s", got, want, out)
	}
}
