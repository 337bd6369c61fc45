package swap

import (
	"bytes"
	"context"
	"fmt"
	"go/version"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// useModfile builds through a copy of go.mod that requires the library.
func (s *Session) useModfile(ctx context.Context, lib project.Library, overlay map[string]string) error {
	m := s.Top()
	text, err := os.ReadFile(s.Overlay.Actual(m.File))
	if err != nil {
		return err
	}
	file, err := s.write("go.mod", text)
	if err != nil {
		return err
	}
	if err := s.writeSums("go.sum", lib, s.Overlay.Actual(sumFile(m))); err != nil {
		return err
	}
	edit := []string{"mod", "edit", "-require=" + imports.Library + "@" + lib.Version}
	if !lib.Declared && lib.Dir() != "" {
		edit = append(edit, "-replace="+imports.Library+"="+lib.Dir())
	}
	if _, err := gocmd.Output(s.GoCommand(ctx, append(edit, file)...)); err != nil {
		return err
	}
	s.moduleFlags = []string{"-mod=mod", "-modfile=" + file}
	// go.mod gets the library's dependencies only if a package of the module imports it.
	importer, dir := maps.Clone(overlay), filepath.Join(m.Dir, "schedsyncadopt")
	if importer[filepath.Join(dir, "adopt.go")], err = s.write("adopt.go", []byte(`package adopt; import _ "`+imports.Library+`"`)); err != nil {
		return err
	}
	if err := s.settle(ctx, importer, nil, m.Module.Path+"/"+filepath.Base(dir)); err != nil {
		return err
	}
	if err := s.writeOverlay(Standard, overlay); err != nil {
		return err
	}
	return s.restoreModMode(ctx, lib)
}

// restoreModMode makes the copy of go.mod read-only now that it has the library,
// unless the user asked for -mod=mod. So go reports what go.mod lacks, as it would
// without the swap, and does not fetch it.
//
// A dependency that the library raises may need more checksums and modules. Then
// the copy stays writable, provided that the user's own go.mod lacks nothing.
func (s *Session) restoreModMode(ctx context.Context, lib project.Library) error {
	if s.Flags["mod"] == "mod" {
		return nil
	}
	rises, err := s.Rises(ctx)
	if err != nil {
		return err
	}
	if len(rises) > 0 {
		const otherErrors = `{{if ne .ImportPath "` + imports.Library + `"}}{{with .Error}}{{.}}{{end}}{{end}}`
		out, err := gocmd.Output(s.loadPackages(ctx, "-mod=readonly", "-modfile="+s.Flags["modfile"], "-f="+otherErrors))
		switch {
		case err != nil && !lib.Declared:
			return err
		case len(bytes.TrimSpace(out)) == 0:
			return nil
		}
	}
	s.moduleFlags[0] = "-mod=readonly"
	return nil
}

// loadPackages returns a go list that loads what the project's command would,
// without the library.
func (s *Session) loadPackages(ctx context.Context, flags ...string) *exec.Cmd {
	args := []string{"list", "-overlay=" + s.Flags["overlay"]}
	return s.GoCommand(ctx, slices.Concat(args, s.Line.Build, flags, s.Line.LoadFlags(), s.Line.Packages)...)
}

// completeModfile does to copies of go.mod and go.sum what -mod=mod would do to
// them, since a workspace takes no such flag. It returns the copies.
func (s *Session) completeModfile(ctx context.Context, mod, sums string) (newMod, newSums string, err error) {
	for name, file := range map[string]string{"own.mod": mod, "own.sum": sums} {
		data, err := source.ReadOptional(file)
		if err == nil {
			_, err = s.write(name, data)
		}
		if err != nil {
			return "", "", err
		}
	}
	mod, sums = filepath.Join(s.Temp, "own.mod"), filepath.Join(s.Temp, "own.sum")
	if _, err = gocmd.Output(s.loadPackages(ctx, "-mod=mod", "-modfile="+mod)); err == nil {
		_, err = gocmd.Output(s.GoCommand(ctx, "mod", "edit", "-go="+s.Top().GoLine()[2:], mod)) // go may have raised it
	}
	return mod, sums, err
}

func sumFile(m *project.Manifest) string { return strings.TrimSuffix(m.File, ".mod") + ".sum" }

// writeSums joins the library's checksums to those in the given files.
func (s *Session) writeSums(name string, lib project.Library, files ...string) error {
	if lib.Dir() != "" {
		files = append(files, filepath.Join(lib.Dir(), "go.sum"))
	}
	var sums []byte
	for _, file := range files {
		data, err := source.ReadOptional(file)
		if err != nil {
			return err
		}
		sums = append(append(sums, data...), '\n')
	}
	_, err := s.write(name, sums)
	return err
}

// useWorkspace builds through a go.work that adds a module with no packages,
// which requires the library.
//
// A workspace takes no -modfile. Neither can a module that is older than the
// library: the go command would raise its go line, and so change what its loops
// mean and what vet rejects. In a workspace each module keeps its go line.
//
// The go.work reaches the go command through the overlay. As GOWORK, it would
// also reach the go commands that tests start in other modules.
func (s *Session) useWorkspace(ctx context.Context, lib project.Library, overlay map[string]string) (err error) {
	top, work, sums := s.Top(), "", ""
	if s.Work != nil {
		work, sums = top.File, s.Overlay.Actual(top.File+".sum")
	} else {
		work = filepath.Join(top.Dir, "go.work")
		file := s.Overlay.Actual(top.File)
		sums = s.Overlay.Actual(sumFile(top))
		if s.Flags["mod"] == "mod" && !lib.Declared {
			if file, sums, err = s.completeModfile(ctx, file, sums); err != nil {
				return err
			}
		}
		if mod := filepath.Join(top.Dir, "go.mod"); file != s.Overlay.Actual(mod) {
			overlay[mod], overlay[filepath.Join(top.Dir, "go.sum")] = file, filepath.Join(s.Temp, "adopt", "go.sum")
		}
	}
	adopt := fmt.Sprintf("module schedsync.invalid/adopt\ngo %s\nrequire %s %s\n", project.LibraryGo[2:], imports.Library, lib.Version)
	if _, err := s.write("adopt/go.mod", []byte(adopt)); err != nil {
		return err
	}
	if err := s.writeSums("adopt/go.sum", lib, sums); err != nil {
		return err
	}
	file, err := s.write("go.work", s.workspaceText(lib))
	if err != nil {
		return err
	}
	if _, err := s.write("go.work.sum", nil); err != nil {
		return err
	}
	s.moduleFlags = []string{"-mod=readonly", "-modfile="}
	// Once it is in the overlay, go.work.sum cannot grow: load everything now.
	if err := s.settle(ctx, overlay, []string{"GOWORK=" + file}, "-test", "work"); err != nil {
		return err
	}
	s.workFile = file
	overlay[work], overlay[work+".sum"] = file, file+".sum"
	if s.WorkOff {
		s.env = []string{"GOWORK=auto"}
	}
	return nil
}

func (s *Session) workspaceText(lib project.Library) []byte {
	top := s.Top()
	goLine := slices.MaxFunc([]string{top.GoLine(), project.LibraryGo}, version.Compare)
	text := fmt.Appendf(nil, "go %s\nuse %q\n", goLine[2:], filepath.Join(s.Temp, "adopt"))
	for _, root := range s.Roots() {
		text = fmt.Appendf(text, "use %q\n", root)
	}
	for _, setting := range top.GoDebug {
		if setting.Key != "default" {
			text = fmt.Appendf(text, "godebug %s=%s\n", setting.Key, setting.Value)
		}
	}
	text = fmt.Appendf(text, "godebug default=%s\n", top.GodebugDefault())

	var replacements []project.Replacement
	if s.Work != nil {
		replacements = slices.DeleteFunc(slices.Clone(top.Replace), func(r project.Replacement) bool { return r.Old.Path == imports.Library })
	}
	if lib.From.Path != "" {
		replacements = append(replacements, project.Replacement{Old: project.ModuleVersion{Path: imports.Library}, New: lib.From})
	}
	for _, r := range replacements {
		text = fmt.Appendf(text, "replace %q %s => %q %s\n", r.Old.Path, r.Old.Version, r.New.Path, r.New.Version)
	}
	return text
}
