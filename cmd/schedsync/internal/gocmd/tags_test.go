package gocmd

import (
	"strings"
	"testing"
)

func TestWithTag(t *testing.T) {
	for _, c := range []struct{ line, goflags, args, build string }{
		{"test .", "", "-tags=t .", "-tags=t"},
		{"test -race .", "-tags=a,b", "-tags=a,b,t -race .", "-tags=a,b,t -race"},
		{"test -tags a . --tags=b -v", "-tags=c", "-tags=b,t . -v", "-tags=b,t"},
		{"run -tags a . -tags b", "", "-tags=a,t . -tags b", "-tags=a,t"},
		{"build -tags= .", "-tags=c", "-tags=t .", "-tags=t"},
	} {
		command, err := ParseCommand(strings.Fields(c.line))
		command = command.WithTag("t", c.goflags)
		if args, build := strings.Join(command.Args, " "), strings.Join(command.Build, " "); err != nil || args != c.args || build != c.build {
			t.Errorf("%q with GOFLAGS=%q gives %q and %q, %v; want %q and %q", c.line, c.goflags, args, build, err, c.args, c.build)
		}
	}
}
