package project

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// libraryGo is the go line of the library's go.mod.
const libraryGo = "go1.26.0"

// A Library says where a project gets the library from.
type Library struct {
	version  string        // to require
	from     moduleVersion // what replaces that, if anything
	declared bool          // the project's own files say so
}

// dir returns the checkout, if the library comes from one.
func (l Library) dir() string {
	if l.from.Version != "" {
		return ""
	}
	return l.from.Path
}

// FindLibrary returns the first of: the given checkout, what the project's
// go.work or go.mod says, and the checkout that this program was built from.
func (p *Project) FindLibrary(ctx context.Context, checkout string) (Library, error) {
	lib := p.declaredLibrary()
	switch {
	case checkout != "":
		lib.from, lib.declared = moduleVersion{Path: checkout}, false
	case !lib.declared:
		lib.from.Path = builtFrom()
		if lib.from.Path == "" || p.checkCheckout(ctx, lib.from.Path) != nil {
			return Library{}, errors.New("cannot find the library: go.mod does not mention " + imports.Library +
				", and the checkout that this command was built from is unknown or gone; name one with -lib DIR")
		}
		return lib, nil
	}
	if vendored, hasLibrary := p.vendoring(); vendored && hasLibrary && lib.declared {
		return lib, nil // what it was vendored from may be gone
	}
	if dir := lib.dir(); dir != "" {
		return lib, p.checkCheckout(ctx, dir)
	}
	return lib, nil
}

func (p *Project) declaredLibrary() Library {
	lib := Library{version: "v0.0.0"}
	manifests := p.modules
	if p.work != nil {
		manifests = append(slices.Clip(manifests), p.work) // its replacements win
	}
	for _, m := range manifests {
		for _, r := range m.Replace {
			if r.Old.Path == imports.Library {
				lib.from, lib.declared = r.New, true
				if r.Old.Version != "" {
					lib.version = r.Old.Version
				}
			}
		}
		if v := m.requiredLibrary(); v != "" {
			lib.version, lib.declared = v, true
		}
	}
	if m := p.usedLibrary(); m != nil {
		lib.from, lib.declared = moduleVersion{Path: m.dir}, true
	}
	return lib
}

// usedLibrary returns the library if it is a module of the workspace.
func (p *Project) usedLibrary() *manifest {
	for _, m := range p.modules {
		if m.Module.Path == imports.Library {
			return m
		}
	}
	return nil
}

func (m *manifest) requiredLibrary() (version string) {
	for _, r := range m.Require {
		if r.Path == imports.Library {
			return r.Version
		}
	}
	return ""
}

func (p *Project) checkCheckout(ctx context.Context, dir string) error {
	m, err := p.readManifest(ctx, "mod", dir, filepath.Join(dir, "go.mod"))
	if err != nil || m.Module.Path != imports.Library {
		return fmt.Errorf("%s is not a checkout of %s: name the directory of its go.mod with -lib DIR", dir, imports.Library)
	}
	return nil
}

// builtFrom returns the module that holds this file, if it is still there.
func builtFrom() string {
	_, file, _, _ := runtime.Caller(0)
	if !filepath.IsAbs(file) { // built with -trimpath
		return ""
	}
	root, _ := source.ModuleRoot(filepath.Dir(file))
	return root
}

// older reports whether m is written for an earlier language than the library.
func (m *manifest) older() bool {
	return version.Compare(version.Lang(m.goLine()), version.Lang(libraryGo)) < 0
}

// Needs says what the go.mod files of the modules that hold the given files
// lack for importing lib. A zero lib stands for one that was not found.
func (p *Project) Needs(lib Library, files []string) string {
	var out strings.Builder
	for _, m := range p.own() {
		holds := func(file string) bool {
			root, _ := source.ModuleRoot(filepath.Dir(file))
			return root == m.dir
		}
		if slices.ContainsFunc(files, holds) {
			out.WriteString(p.needs(m, lib))
		}
	}
	return out.String()
}

func (p *Project) needs(m *manifest, lib Library) string {
	var steps []string
	if lib.version == "" {
		lib = Library{version: "v0.0.0", from: moduleVersion{Path: "/path/to/schedsync"}}
	}
	if m.requiredLibrary() == "" {
		steps = append(steps, "go mod edit -require="+imports.Library+"@"+lib.version)
	}
	if steps != nil || !lib.declared || m.older() {
		// go mod tidy reads neither go.work nor the go.mod of another module.
		replaces := slices.ContainsFunc(m.Replace, func(r replacement) bool { return r.Old.Path == imports.Library })
		if !lib.declared || !replaces && lib.from.Path != "" {
			from := strings.TrimSuffix(lib.from.Path+"@"+lib.from.Version, "@")
			steps = append(steps, "go mod edit "+shellQuote("-replace="+imports.Library+"="+from))
		}
		steps = append(steps, "go mod tidy")
	}
	if p.work != nil && p.work.older() {
		steps = append(steps, "go work use")
	}
	if active, hasLibrary := p.vendoring(); active && (steps != nil || !hasLibrary) {
		steps = append(steps, "go "+p.kind()+" vendor")
	}
	name := source.Short(p.origin, m.file)
	if steps == nil {
		return name + " already requires the library.\n"
	}
	text := name + " still needs the library. In its directory, run:\n\t" + strings.Join(steps, "\n\t") + "\n"
	if lang := version.Lang(m.goLine()); m.older() {
		text += fmt.Sprintf("That raises the go line from %s to %s, and with it the GODEBUG defaults. To keep those:\n\tgo %s edit -godebug=default=%s\n",
			m.goLine()[2:], libraryGo[2:], p.kind(), lang)
		if version.Compare(lang, "go1.22") < 0 {
			text += "It also gives each iteration of a loop its own variables.\n"
		}
	}
	return text
}

// kind returns the go subcommand that manages p.top().
func (p *Project) kind() string {
	if p.work != nil {
		return "work"
	}
	return "mod"
}

func shellQuote(word string) string {
	if !strings.ContainsAny(word, " \t'\"$&;()<>|*?`#") {
		return word
	}
	if runtime.GOOS == "windows" {
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
