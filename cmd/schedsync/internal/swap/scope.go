package swap

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
)

// Scope returns the project's packages that a change to the given files can
// break, along with those in the directories dirs, and counts the others.
func (s *Session) Scope(ctx context.Context, files, dirs []string) (scope []string, others int, err error) {
	packages, err := s.List(ctx, Standard, "-e", "-deps", "work")
	if err != nil {
		return nil, 0, err
	}
	scope, others = affected(packages, files, dirs)
	return scope, others, nil
}

// affected is Scope for packages that each follow their dependencies.
func affected(packages []Package, files, dirs []string) (scope []string, others int) {
	named, changed := map[string]bool{}, map[string]bool{} // by directory
	for _, dir := range dirs {
		named[resolve(dir)] = true
	}
	for _, file := range files {
		dir := resolve(filepath.Dir(file))
		named[dir] = true
		changed[dir] = changed[dir] || !strings.HasSuffix(file, "_test.go")
	}
	reached := map[string]bool{} // by import path
	anyReached := func(paths ...[]string) bool {
		return slices.ContainsFunc(slices.Concat(paths...), func(path string) bool { return reached[path] })
	}
	for _, pkg := range packages {
		reached[pkg.ImportPath] = pkg.Module.Main && changed[resolve(pkg.Dir)] || anyReached(pkg.Imports)
	}
	for _, pkg := range packages {
		switch {
		case !pkg.Module.Main || pkg.Module.Path == imports.Library:
		case reached[pkg.ImportPath] || named[resolve(pkg.Dir)] || anyReached(pkg.TestImports, pkg.XTestImports):
			scope = append(scope, pkg.ImportPath)
		default:
			others++
		}
	}
	return scope, others
}

// resolve returns dir without links, or as it is if that fails.
func resolve(dir string) string {
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		return target
	}
	return dir
}
