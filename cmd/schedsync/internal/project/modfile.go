package project

import (
	"context"
	"fmt"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// useModfile builds through a copy of go.mod that requires the library.
func (s *Session) useModfile(ctx context.Context, lib Library, overlay map[string]string) error {
	m := s.top()
	text, err := os.ReadFile(s.actual(m.file))
	if err != nil {
		return err
	}
	file, err := s.write("go.mod", text)
	if err != nil {
		return err
	}
	if err := s.writeSums("go.sum", lib, s.actual(m.sumFile())); err != nil {
		return err
	}
	edit := []string{"mod", "edit", "-require=" + imports.Library + "@" + lib.version}
	if !lib.declared {
		edit = append(edit, "-replace="+imports.Library+"="+lib.dir())
	}
	if _, err := Output(s.goCommand(ctx, append(edit, file)...)); err != nil {
		return err
	}
	s.moduleFlags = []string{"-mod=mod", "-modfile=" + file}
	return s.settle(ctx, overlay, nil)
}

func (m *manifest) sumFile() string { return strings.TrimSuffix(m.file, ".mod") + ".sum" }

// writeSums joins the library's checksums to those in the given files.
func (s *Session) writeSums(name string, lib Library, files ...string) error {
	if lib.dir() != "" {
		files = append(files, filepath.Join(lib.dir(), "go.sum"))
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
func (s *Session) useWorkspace(ctx context.Context, lib Library, overlay map[string]string) error {
	top, work, sums := s.top(), "", ""
	if s.work != nil {
		work, sums = top.file, s.actual(top.file+".sum")
	} else {
		work = filepath.Join(top.dir, "go.work")
		if mod := filepath.Join(top.dir, "go.mod"); top.file != mod {
			overlay[mod], overlay[filepath.Join(top.dir, "go.sum")] = s.actual(top.file), filepath.Join(s.Temp, "adopt", "go.sum")
		}
		sums = s.actual(top.sumFile())
	}
	adopt := fmt.Sprintf("module schedsync.invalid/adopt\ngo %s\nrequire %s %s\n", libraryGo[2:], imports.Library, lib.version)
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
	overlay[work], overlay[work+".sum"] = file, file+".sum"
	if s.workOff {
		s.env = []string{"GOWORK=auto"}
	}
	return nil
}

func (s *Session) workspaceText(lib Library) []byte {
	top := s.top()
	goLine := slices.MaxFunc([]string{top.goLine(), libraryGo}, version.Compare)
	text := fmt.Appendf(nil, "go %s\nuse %q\n", goLine[2:], filepath.Join(s.Temp, "adopt"))
	for _, root := range s.Roots() {
		text = fmt.Appendf(text, "use %q\n", root)
	}
	defaults := version.Lang(top.goLine())
	for _, setting := range top.GoDebug {
		if setting.Key == "default" {
			defaults = setting.Value
		} else {
			text = fmt.Appendf(text, "godebug %s=%s\n", setting.Key, setting.Value)
		}
	}
	text = fmt.Appendf(text, "godebug default=%s\n", defaults)

	var replacements []replacement
	if s.work != nil {
		replacements = slices.DeleteFunc(slices.Clone(top.Replace), func(r replacement) bool { return r.Old.Path == imports.Library })
	}
	if lib.from.Path != "" {
		replacements = append(replacements, replacement{moduleVersion{Path: imports.Library}, lib.from})
	}
	for _, r := range replacements {
		text = fmt.Appendf(text, "replace %q %s => %q %s\n", r.Old.Path, r.Old.Version, r.New.Path, r.New.Version)
	}
	return text
}
