package project

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// LibraryGo is the go line of the library's go.mod.
const LibraryGo = "go1.26.0"

// A Library says where a project gets the library from.
type Library struct {
	Version  string        // to require
	From     ModuleVersion // what replaces that, if anything
	Declared bool          // the project's own files say so
	// published is the version that go get fetches. It is set if this program
	// was installed at that version, and nothing names another library.
	published string
}

// Dir returns the checkout, if the library comes from one.
func (l Library) Dir() string {
	if l.From.Version != "" {
		return ""
	}
	return l.From.Path
}

// FindLibrary returns the first of: the given checkout, what the project's
// go.work or go.mod says, and the source that this program was built from.
func (p *Project) FindLibrary(ctx context.Context, checkout string) (Library, error) {
	lib := p.declaredLibrary()
	switch {
	case checkout != "":
		lib.From, lib.Declared = ModuleVersion{Path: checkout}, false
	case !lib.Declared:
		dir := builtFrom()
		if dir != "" && p.checkCheckout(ctx, dir) != nil {
			dir = ""
		}
		info, _ := debug.ReadBuildInfo()
		return ownLibrary(dir, info)
	}
	if vendored, hasLibrary := p.Vendoring(); vendored && hasLibrary && lib.Declared {
		return lib, nil // what it was vendored from may be gone
	}
	if dir := lib.Dir(); dir != "" {
		return lib, p.checkCheckout(ctx, dir)
	}
	return lib, nil
}

// ownLibrary returns the library that this program was built from, given its
// directory and build information. Either may be missing.
func ownLibrary(dir string, info *debug.BuildInfo) (Library, error) {
	lib := Library{Version: "v0.0.0", From: ModuleVersion{Path: dir}}
	// A build in a checkout has a version too, but only a download has a checksum.
	if info != nil && info.Main.Path == imports.Library && info.Main.Sum != "" {
		lib.Version, lib.published = info.Main.Version, info.Main.Version
	} else if dir == "" {
		return Library{}, errors.New("cannot find the library: go.mod does not mention " + imports.Library +
			", and the checkout that this command was built from is unknown or gone; name one with -lib DIR")
	}
	return lib, nil
}

func (p *Project) declaredLibrary() Library {
	lib := Library{Version: "v0.0.0"}
	manifests := p.modules
	if p.Work != nil {
		manifests = append(slices.Clip(manifests), p.Work) // its replacements win
	}
	for _, m := range manifests {
		for _, r := range m.Replace {
			if r.Old.Path == imports.Library {
				lib.From, lib.Declared = r.New, true
				if r.Old.Version != "" {
					lib.Version = r.Old.Version
				}
			}
		}
		if v := m.requiredLibrary(); v != "" {
			lib.Version, lib.Declared = v, true
		}
	}
	if m := p.usedLibrary(); m != nil {
		lib.From, lib.Declared = ModuleVersion{Path: m.Dir}, true
	}
	return lib
}

// usedLibrary returns the library if it is a module of the workspace.
func (p *Project) usedLibrary() *Manifest {
	for _, m := range p.modules {
		if m.Module.Path == imports.Library {
			return m
		}
	}
	return nil
}

func (m *Manifest) requiredLibrary() (version string) {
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

// Older reports whether m is written for an earlier language than the library.
func (m *Manifest) Older() bool {
	return version.Compare(version.Lang(m.GoLine()), version.Lang(LibraryGo)) < 0
}

// belowLibrary reports whether the go line of m must rise for the library. That
// includes go 1.26, which has the same language but comes before 1.26.0.
func (m *Manifest) belowLibrary() bool { return version.Compare(m.GoLine(), LibraryGo) < 0 }
