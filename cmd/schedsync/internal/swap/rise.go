package swap

import (
	"cmp"
	"context"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
)

// Anticipate selects the versions that go mod tidy will, once the project imports
// the library. That makes the library's own dependencies direct requirements, so
// that what they require counts too. Afterwards s must run no test, as the go
// commands that a test starts would inherit the temporary workspace.
func (s *Session) Anticipate(ctx context.Context) error {
	if s.workFile == "" {
		return nil // a copy of go.mod has them already
	}
	s.env = []string{"GOWORK=" + s.workFile} // outside the overlay, go.work.sum can grow
	const flags = `-f={{with .Module}}{{if not .Main}}-require={{.Path}}@{{.Version}}{{end}}{{end}}`
	out, err := gocmd.Output(s.Go(ctx, Standard, "list", "-deps", flags, imports.Library))
	if requires := strings.Fields(string(out)); err == nil && len(requires) > 0 {
		adopt := filepath.Join(s.Temp, "adopt", "go.mod")
		_, err = gocmd.Output(s.GoCommand(ctx, slices.Concat([]string{"mod", "edit"}, requires, []string{adopt})...))
	}
	return err
}

// Rises returns the requirements of the project that the library raises.
func (s *Session) Rises(ctx context.Context) ([]project.Rise, error) {
	var required []project.ModuleVersion
	var paths []string
	for _, m := range s.Own() {
		for _, r := range m.Require {
			if r.Path != imports.Library {
				required, paths = append(required, r), append(paths, r.Path)
			}
		}
	}
	if len(paths) == 0 || s.fromVendor {
		return nil, nil
	}
	// The wildcard makes go read the whole module graph, and not go.mod alone.
	selected, err := s.versions(ctx, append(paths, imports.Library+"/...")...)
	var rises []project.Rise
	for _, m := range s.Own() {
		for _, r := range m.Require {
			// In a workspace, another module may be the one that asks for more.
			if to := selected[r.Path]; to != "" && r.Path != imports.Library && !slices.Contains(required, project.ModuleVersion{Path: r.Path, Version: to}) {
				rises = append(rises, project.Rise{Module: m, Path: r.Path, From: r.Version, To: to})
			}
		}
	}
	return rises, err
}

// versions returns the selected version of each dependency that patterns name.
func (s *Session) versions(ctx context.Context, patterns ...string) (map[string]string, error) {
	out, err := gocmd.Output(s.Go(ctx, Standard, "list", append([]string{"-m", "-e", "-f={{.Path}} {{.Version}}"}, patterns...)...))
	selected := map[string]string{}
	for line := range strings.Lines(string(out)) {
		if words := strings.Fields(line); len(words) == 2 {
			selected[words[0]] = words[1]
		}
	}
	return selected, err
}

// RaiseGo gives the swapped side the go line that the library will force on the
// modules that hold files. It follows [Session.Anticipate], and returns the roots of
// those whose language changes.
func (s *Session) RaiseGo(ctx context.Context, files []string) (roots []string, err error) {
	for i, m := range s.Holding(files) {
		if !m.Older() || s.fromVendor {
			continue
		}
		mod := filepath.Join(m.Dir, "go.mod")
		text, err := os.ReadFile(cmp.Or(s.overlays[Swapped][mod], mod))
		if err != nil {
			return nil, err
		}
		raised, err := s.write("raised"+strconv.Itoa(i)+".mod", text)
		if err != nil {
			return nil, err
		}
		edit := []string{"mod", "edit", "-go=" + project.LibraryGo[2:]}
		if version.Compare(m.GoLine(), "go1.17") < 0 { // from then on, go.mod lists indirect dependencies too
			selected, err := s.versions(ctx, "all")
			if err != nil {
				return nil, err
			}
			for path, v := range selected {
				edit = append(edit, "-require="+path+"@"+v)
			}
		}
		if _, err := gocmd.Output(s.GoCommand(ctx, append(edit, raised)...)); err != nil {
			return nil, err
		}
		s.overlays[Swapped][mod], roots = raised, append(roots, m.Dir)
	}
	return roots, s.writeOverlay(Swapped, s.overlays[Swapped])
}
