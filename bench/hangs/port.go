package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// A bug is the argument that makes the port run it.
type bug string

func (b bug) String() string { return string(b) }

// A port is Go's copy of GoBench, as a module that may import the peers.
type port struct {
	bugs     []bug
	bugFiles map[string][]byte
	rest     map[string][]byte // the driver, go.mod and go.sum
}

var registration = regexp.MustCompile(`\bregister\("(\w+)"`)

func readPort(ctx context.Context) (port, error) {
	p := port{bugFiles: map[string][]byte{}, rest: map[string][]byte{}}
	goroot, err := scratch.Go("", "env", "GOROOT").Output(ctx)
	if err != nil {
		return p, err
	}
	dir := filepath.Join(goroot, "src", "runtime", "testdata", "testgoroutineleakprofile", "goker")
	entries, err := os.ReadDir(dir)
	if err != nil {
		return p, err
	}
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != ".go" {
			continue
		}
		src, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return p, err
		}
		if m := registration.FindSubmatch(src); m != nil {
			p.bugs = append(p.bugs, bug(m[1]))
			p.bugFiles[name] = src
		} else {
			p.rest[name] = src
		}
	}

	// The peers have the versions that the bench module requires.
	list := append([]string{"list", "-m", "-f", "require {{.Path}} {{.Version}}"}, peerModules...)
	requires, err := scratch.Go("", list...).Output(ctx)
	if err != nil {
		return p, err
	}
	p.rest["go.mod"] = fmt.Appendf(nil, "module goker\n\ngo 1.26.0\n\n%s\n", requires)
	p.rest["go.sum"], err = os.ReadFile("go.sum")
	return p, err
}

// write makes dir a module of the port as d needs it.
func (p port) write(dir string, d detector) (err error) {
	files := maps.Clone(p.rest)
	if d.support != "" {
		files["support.go"] = []byte(d.support)
	}
	for name, src := range p.bugFiles {
		if d.rewrite != nil {
			if src, err = d.rewrite.apply(name, src); err != nil {
				return err
			}
		}
		files[name] = src
	}
	if err := os.Mkdir(dir, 0o750); err != nil {
		return err
	}
	for name, src := range files {
		if err := os.WriteFile(filepath.Join(dir, name), src, 0o600); err != nil {
			return err
		}
	}
	return nil
}
