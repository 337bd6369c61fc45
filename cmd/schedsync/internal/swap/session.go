// Package swap builds a user's module with and without the library in place of sync, through
// the go command, and without changing any of its files.
package swap

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
)

// A Side is one of the ways to build a project. The sides have the same
// dependencies and GODEBUG defaults, and until [Session.RaiseGo] the same language.
type Side int

// The sides.
const (
	Standard Side = iota // the source as it is, or after Session.Contrast with sync
	Swapped              // with the library for sync
	Marked               // with a stand-in for sync, after Session.Contrast
)

func (s Side) String() string { return [...]string{"sync", "schedsync", "marked"}[s] }

// A Session holds the temporary files through which a project builds.
type Session struct {
	*project.Project
	// Temp is a directory that Close removes.
	Temp string
	// SkipsVendor says that the project's vendor directory lacks the library,
	// so that dependencies come from the module cache.
	SkipsVendor bool

	moduleFlags []string
	env         []string
	workFile    string                        // the temporary go.work, if there is one
	fromVendor  bool                          // the library comes from the vendor directory
	files       []string                      // those that the swap applies to
	overlays    [Marked + 1]map[string]string // by side
	swaps       int                           // how many files differ between the sides
	originals   []string                      // the original of each copy, by the copy's number
	copyName    *regexp.Regexp                // finds a copy in a message
}

// Open prepares to build p with lib in place of sync in the given files.
func Open(ctx context.Context, p *project.Project, lib project.Library, files []string) (*Session, error) {
	if have := strings.Fields(p.Toolchain)[0]; version.IsValid(have) && version.Compare(have, project.LibraryGo) < 0 {
		return nil, fmt.Errorf("the library needs %s, but the go command is %s: upgrade it, or set GOTOOLCHAIN=%[1]s", project.LibraryGo, have)
	}
	temp, err := gocmd.MakeTemp()
	if err != nil {
		return nil, err
	}
	s := &Session{Project: p, files: files, Temp: temp}
	shared := maps.Clone(p.Overlay)
	if err = s.addLibrary(ctx, lib, shared); err == nil {
		err = s.writeOverlays(shared)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// addLibrary makes lib importable, adding to the overlay if it must.
func (s *Session) addLibrary(ctx context.Context, lib project.Library, overlay map[string]string) error {
	vendored, hasLibrary := s.Vendoring()
	if vendored && hasLibrary && lib.Declared {
		s.moduleFlags = []string{"-mod=vendor", "-modfile=" + s.Flags["modfile"]}
		s.fromVendor = true
		return nil
	}
	s.SkipsVendor = vendored
	var err error
	if s.Work != nil || s.Top().Older() {
		err = s.useWorkspace(ctx, lib, overlay)
	} else {
		err = s.useModfile(ctx, lib, overlay)
	}
	switch {
	case err == nil:
		return nil
	case vendored:
		return fmt.Errorf("%w\n%s", err, s.VendorAdvice())
	case lib.Declared && lib.From.Path == "":
		return fmt.Errorf("%w\ngo.mod requires %s without replacing it: name a checkout with -lib DIR", err, imports.Library)
	}
	return fmt.Errorf("cannot load the module together with the library: %w", err)
}

// VendorAdvice says what to do if SkipsVendor gets in the way.
func (s *Session) VendorAdvice() string {
	return `vendor/ lacks the library, so dependencies come from the module cache. To build from vendor/, run "schedsync migrate ./..." and the commands that it prints.`
}

// libraryErrors is a format for go list that prints why the library fails to load.
const libraryErrors = `{{if eq .ImportPath "` + imports.Library + `"}}` +
	`{{with .Error}}{{println .}}{{end}}{{range .DepsErrors}}{{println .}}{{end}}{{end}}`

// settle loads the library, and any other packages in args, so that the go
// command completes the temporary module files.
func (s *Session) settle(ctx context.Context, overlay map[string]string, env []string, args ...string) error {
	if err := s.writeOverlay(Standard, overlay); err != nil {
		return err
	}
	args = slices.Concat(s.Line.Build, []string{"-e", "-f=" + libraryErrors}, args, []string{imports.Library})
	cmd := s.Go(ctx, Standard, "list", args...)
	cmd.Env = append(cmd.Env, env...)
	out, err := gocmd.Output(cmd)
	if text := strings.TrimSpace(string(out)); text != "" {
		return errors.New(text)
	}
	return err
}

// Swaps returns how many files differ between the sides.
func (s *Session) Swaps() int { return s.swaps }

// Close removes the temporary files.
func (s *Session) Close() {
	_ = os.RemoveAll(s.Temp) // whatever stays is the system's to clear
}

func (s *Session) write(name string, data []byte) (path string, err error) {
	path = filepath.Join(s.Temp, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	return path, os.WriteFile(path, data, 0o600)
}

// Command returns the project's command for the swapped side.
func (s *Session) Command(ctx context.Context) *exec.Cmd {
	cmd := s.Go(ctx, Swapped, s.Line.Verb, s.Line.Args...)
	cmd.Env = slices.DeleteFunc(cmd.Env, func(entry string) bool { return strings.HasPrefix(entry, "GOFLAGS=") })
	if goflags, ok := os.LookupEnv("GOFLAGS"); ok {
		cmd.Env = append(cmd.Env, "GOFLAGS="+goflags)
	}
	return cmd
}

// Go returns the command "go verb args..." for one side. Of GOFLAGS, it gets only
// the build flags.
func (s *Session) Go(ctx context.Context, side Side, verb string, args ...string) *exec.Cmd {
	overlay := "-overlay=" + filepath.Join(s.Temp, side.String()+".json")
	cmd := s.GoCommand(ctx, slices.Concat([]string{verb, overlay}, s.moduleFlags, args)...)
	cmd.Env = append(cmd.Env, s.env...)
	return cmd
}

// A Package is what go list says about one.
type Package struct {
	ImportPath, Dir                    string
	TestGoFiles, XTestGoFiles          []string
	Imports, TestImports, XTestImports []string
	Module                             struct {
		Path string
		Main bool
	}
	Error *struct{ Pos, Err string }
}

// List runs go list, with the build flags of the project's command.
func (s *Session) List(ctx context.Context, side Side, args ...string) ([]Package, error) {
	const fields = "-json=ImportPath,Dir,TestGoFiles,XTestGoFiles,Imports,TestImports,XTestImports,Module,Error"
	out, err := gocmd.Output(s.Go(ctx, side, "list", slices.Concat([]string{fields}, s.Line.Build, args)...))
	if err != nil {
		return nil, err
	}
	var packages []Package
	for stream := json.NewDecoder(bytes.NewReader(out)); ; {
		var pkg Package
		if err := stream.Decode(&pkg); errors.Is(err, io.EOF) {
			return packages, nil
		} else if err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
}
