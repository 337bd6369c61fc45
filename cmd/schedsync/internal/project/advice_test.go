package project

import (
	"runtime/debug"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
)

func TestStepsFollowHowTheCommandWasInstalled(t *testing.T) {
	const get = "go get LIB@v0.3.0; go mod tidy"
	const replace = "go mod edit -require=LIB@v0.0.0; go mod edit -replace=LIB=/src; go mod tidy"
	m := &Manifest{Go: "1.26.0", Dir: t.TempDir()}
	p := &Project{modules: []*Manifest{m}}
	for name, c := range map[string]struct{ dir, sum, want string }{
		"at a version":            {"/cache", "h1:x", get},
		"and the source has gone": {"", "h1:x", get},
		"from a tagged checkout":  {"/src", "", replace},
	} {
		lib, err := ownLibrary(c.dir, &debug.BuildInfo{Main: debug.Module{Path: imports.Library, Version: "v0.3.0", Sum: c.sum}})
		got := strings.ReplaceAll(strings.Join(p.steps(m, lib), "; "), imports.Library, "LIB")
		if err != nil || got != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}

func TestFixes(t *testing.T) {
	for _, c := range []struct {
		goflags, line string
		want          bool
	}{
		{"", "vet --fix=true", true},
		{"-fix", "vet", true},
		{"-diff", "vet -fix -diff=0", true},
		{"-fix", "vet -fix=false", false},
		{"", "vet -fix -diff", false},
		{"-json", "vet -fix", false},
		{"", "test . -fix", false},
	} {
		command, err := gocmd.ParseCommand(strings.Fields(c.line))
		p := Project{Line: command, Flags: command.Settings(c.goflags)}
		if err != nil || p.Fixes() != c.want {
			t.Errorf("GOFLAGS=%s go %s: got %t, %v", c.goflags, c.line, p.Fixes(), err)
		}
	}
}

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAPrintedPathCanBePasted(t *testing.T) {
	for _, word := range []string{`a\b`, "a{b,c}", "a[b]", "a!b", "~a", "a b"} {
		if shellQuote(word) == word {
			t.Errorf("%s is not quoted", word)
		}
	}
	if plain := "-replace=a.test/b=/é_1@v2"; shellQuote(plain) != plain {
		t.Errorf("got %s", shellQuote(plain))
	}
}
