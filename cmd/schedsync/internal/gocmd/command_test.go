package gocmd

import (
	"fmt"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestParseCommand(t *testing.T) {
	// Each result is the verb, arguments, build flags, packages and own flags.
	for line, want := range map[string]string{
		"-C d test -run X ./a ./b -tags=t -mod mod": "test [-run X ./a ./b -tags=t] [-tags=t] [./a ./b] map[C:d mod:mod]",
		"test -race . -custom v -args -overlay x":   "test [-race . -custom v -args -overlay x] [-race] [.] map[]",
		"run -tags t a.go b.go c -mod x":            "run [-tags t a.go b.go c -mod x] [-tags t] [a.go b.go] map[]",
		"run . a.go me@example.test":                "run [. a.go me@example.test] [] [.] map[]",
		"test -v -dsn me@db ./a":                    "test [-v -dsn me@db ./a] [] [] map[]",
		"test -short -c ./a -to a@b -v c@d":         "test [-short -c ./a -to a@b -v c@d] [] [./a] map[]",
		"vet -c 2 -fix ./a":                         "vet [-c 2 -fix ./a] [] [./a] map[fix:]",
		"build -o out --overlay=o.json":             "build [-o out] [] [] map[overlay:o.json]",
	} {
		c, err := ParseCommand(strings.Fields(line))
		if got := fmt.Sprint(c.Verb, " ", c.Args, c.Build, c.Packages, c.own); err != nil || got != want {
			t.Errorf("%s:\ngot  %s, %v\nwant %s", line, got, err, want)
		}
	}
}

func TestInherit(t *testing.T) {
	for goflags, want := range map[string]string{
		"-json": " ",
		`-n --tags=a '-ldflags=-s -w' "-run=a b" -cover -mod=mod`: ` --tags=a '-ldflags=-s -w' -mod=mod`,
	} {
		if got := inherit(goflags); got != want {
			t.Errorf("%s: got %q, want %q", goflags, got, want)
		}
	}
}
