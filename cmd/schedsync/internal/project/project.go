// Package project reads a user's module or workspace, finds the library for it, and says what
// its go.mod files need.
package project

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// A Project is the module, or the workspace, in which a go command runs.
type Project struct {
	// Dir is where the command runs.
	Dir string

	Origin    string // where the user is, for the paths in messages
	Line      gocmd.Command
	Flags     map[string]string // from GOFLAGS and the command line
	goflags   string            // what is left of GOFLAGS for this program's own go commands
	Overlay   gocmd.Overlay     // the user's
	Toolchain string            // such as go1.26.1
	WorkOff   bool              // GOWORK=off
	Work      *Manifest         // nil outside a workspace
	modules   []*Manifest
}

// A Manifest is a go.mod or a go.work, as go mod edit -json prints it.
type Manifest struct {
	Module  struct{ Path string }
	Go      string
	GoDebug []struct{ Key, Value string }
	Require []ModuleVersion
	Replace []Replacement
	Use     []struct{ DiskPath string }

	Dir  string // what its relative paths start from
	File string // not in Dir if -modfile names it
}

// A ModuleVersion is one version of a module.
type ModuleVersion struct{ Path, Version string }

// A Replacement by a directory has no New.Version, and an absolute New.Path.
type Replacement struct{ Old, New ModuleVersion }

// GoLine returns the version of Go that m is written for, such as go1.21.
func (m *Manifest) GoLine() string { return "go" + cmp.Or(m.Go, "1.16") }

// GodebugDefault returns the version of Go whose GODEBUG defaults m gives.
func (m *Manifest) GodebugDefault() string {
	for _, setting := range m.GoDebug {
		if setting.Key == "default" {
			return setting.Value
		}
	}
	return version.Lang(m.GoLine())
}

// Load reads the project in which command would run from dir.
func Load(ctx context.Context, dir string, command gocmd.Command) (*Project, error) {
	p := &Project{Dir: source.Abs(dir, command.Dir()), Origin: dir, Line: command}
	if _, err := os.Stat(p.Dir); err != nil {
		return nil, err
	}
	var env struct{ GOFLAGS, GOVERSION, GOWORK, GO111MODULE string }
	if err := gocmd.Decode(p.GoCommand(ctx, "env", "-json", "GOFLAGS", "GOVERSION", "GOWORK", "GO111MODULE"), &env); err != nil {
		return nil, err
	}
	if env.GO111MODULE == "off" {
		return nil, errors.New("GO111MODULE is off, but the library is a module: unset it")
	}
	p.Flags, p.Toolchain, p.WorkOff = command.Settings(env.GOFLAGS), env.GOVERSION, env.GOWORK == "off"
	p.goflags = gocmd.Inherited(env.GOFLAGS)
	if mode := p.Flags["mod"]; !slices.Contains([]string{"", "mod", "readonly", "vendor"}, mode) {
		return nil, fmt.Errorf("-mod=%s is not supported: it can be mod, readonly or vendor", mode)
	}
	var err error
	if p.Overlay, err = gocmd.ReadOverlay(p.Dir, p.Flags["overlay"]); err != nil {
		return nil, err
	}
	if env.GOWORK != "" && !p.WorkOff {
		return p, p.loadWorkspace(ctx, env.GOWORK)
	}
	root, err := source.ModuleRoot(p.Dir)
	if err != nil {
		return nil, err
	}
	file := filepath.Join(root, "go.mod")
	if name := p.Flags["modfile"]; name != "" {
		file = source.Abs(p.Dir, name)
	}
	m, err := p.readManifest(ctx, "mod", root, file)
	if err == nil && m.Module.Path == imports.Library {
		err = errors.New("this is the library itself: run the command in your own module")
	}
	p.modules = []*Manifest{m}
	return p, err
}

func (p *Project) loadWorkspace(ctx context.Context, file string) (err error) {
	if p.Work, err = p.readManifest(ctx, "work", filepath.Dir(file), file); err != nil {
		return err
	}
	for _, use := range p.Work.Use {
		dir := source.Abs(p.Work.Dir, use.DiskPath)
		m, err := p.readManifest(ctx, "mod", dir, filepath.Join(dir, "go.mod"))
		if err != nil {
			return err
		}
		p.modules = append(p.modules, m)
	}
	if root, err := source.ModuleRoot(p.Dir); err == nil && !source.Within(root, p.Work.Dir) && !slices.Contains(p.Roots(), root) {
		return fmt.Errorf("%s is not one of your modules in %s: add it with \"go work use .\", or set GOWORK=off", root, file)
	}
	return nil
}

// readManifest reads a file of the given kind, "mod" or "work".
func (p *Project) readManifest(ctx context.Context, kind, dir, file string) (*Manifest, error) {
	m := &Manifest{Dir: dir, File: file}
	if err := gocmd.Decode(p.GoCommand(ctx, kind, "edit", "-json", p.Overlay.Actual(file)), m); err != nil {
		return nil, err
	}
	for i, r := range m.Replace {
		if r.New.Version == "" {
			m.Replace[i].New.Path = source.Abs(dir, r.New.Path)
		}
	}
	return m, nil
}

// Own returns the project's modules, less the library if a workspace uses it.
func (p *Project) Own() []*Manifest {
	return slices.DeleteFunc(slices.Clone(p.modules), func(m *Manifest) bool { return m.Module.Path == imports.Library })
}

// Roots returns the directories of the modules that the swap applies to.
func (p *Project) Roots() []string {
	var dirs []string
	for _, m := range p.Own() {
		dirs = append(dirs, m.Dir)
	}
	return dirs
}

// Top returns the go.work, or outside a workspace the go.mod.
func (p *Project) Top() *Manifest {
	if p.Work != nil {
		return p.Work
	}
	return p.modules[0]
}

// Vendoring reports whether the command builds from a vendor directory, and
// whether the library is there.
func (p *Project) Vendoring() (active, hasLibrary bool) {
	list, err := os.ReadFile(filepath.Join(p.Top().Dir, "vendor", "modules.txt"))
	mode := p.Flags["mod"]
	forWorkspace := bytes.HasPrefix(list, []byte("## workspace"))
	active = mode == "vendor" || mode == "" && err == nil && forWorkspace == (p.Work != nil)
	return active, slices.Contains(strings.Fields(string(list)), imports.Library)
}

// GoCommand returns a go command that is not the user's.
func (p *Project) GoCommand(ctx context.Context, args ...string) *exec.Cmd {
	cmd := gocmd.Process(ctx, p.Dir, "go", args...)
	if p.goflags != "" {
		cmd.Env = append(cmd.Env, p.goflags)
	}
	return cmd
}

// Files returns every Go file of the project that a command could build.
func (p *Project) Files() []string {
	var files []string
	for _, root := range p.Roots() {
		found, _, _ := source.Search{Recursive: true, Everything: true}.In(root) // cannot fail
		files = append(files, found...)
		for path := range p.Overlay {
			if r, _ := source.ModuleRoot(filepath.Dir(path)); r == root && strings.HasSuffix(path, ".go") && !source.Vendored(root, path) {
				files = append(files, path)
			}
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}
