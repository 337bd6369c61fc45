package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// A plan is what migrate is about to write.
type plan struct {
	undo    bool
	changes []source.Change
	// For each change: the path by which it was found, and its name in messages.
	files, names []string
	generated    []string // the names of generated files that use a lock of sync
	dirs         []string // the directories of all the files that the patterns name

	targets map[string]bool // the paths of the changes
	embeds  source.Embeds
	modules map[string]source.Module // by root
}

// affects reports whether the plan changes what is read at path.
func (p *plan) affects(path string) bool {
	target, err := filepath.EvalSymlinks(path)
	return err == nil && p.targets[target]
}

// module returns the module that holds dir, and its root. Without one, that is dir.
func (p *plan) module(dir string) (m source.Module, root string) {
	root, err := source.ModuleRoot(dir)
	if err != nil {
		root = dir
	}
	m, ok := p.modules[root]
	if !ok {
		m = source.ReadModule(root)
		p.modules[root] = m
	}
	return m, root
}

// plan reads and parses every file that the patterns name.
func (a app) plan(o *options, patterns []string, undo bool) (*plan, error) {
	p := &plan{undo: undo, targets: map[string]bool{}, embeds: source.Embeds{}, modules: map[string]source.Module{}}
	var problems []string
	for _, pattern := range patterns {
		start, files, err := a.expand(pattern)
		if err != nil {
			return nil, err
		}
		for _, file := range slices.DeleteFunc(files, o.keeps) {
			if err := a.addFound(p, start, file); err != nil {
				problems = append(problems, err.Error())
			}
		}
	}
	if len(problems) > 0 {
		return nil, fmt.Errorf("no file was changed; mend these, or skip them with -keep PATH:\n\t%s", strings.Join(problems, "\n\t"))
	}
	return p, nil
}

// expand returns the file or directory that pattern names, and the files there.
func (a app) expand(pattern string) (path string, files []string, err error) {
	dir, recursive := strings.CutSuffix("/"+filepath.ToSlash(pattern), "/...")
	path = source.Abs(a.dir, filepath.FromSlash(strings.TrimPrefix(dir, "/")))
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return "", nil, fmt.Errorf("%w; migrate takes paths, such as ./... or ./cache, not import paths", err)
	case info.Mode().IsRegular() && strings.HasSuffix(path, ".go"):
		return path, []string{path}, nil
	case !info.IsDir():
		return "", nil, errors.New(pattern + " is neither a directory nor a Go file")
	}
	files, modules, err := source.Search{Recursive: recursive}.In(path)
	for _, module := range modules {
		a.note(fmt.Sprintf("skipping the module in %s; name it to include it", source.Short(a.dir, module)))
	}
	return path, files, err
}

// addFound adds a file that was found from start, unless it is not the module's
// code: go.mod ignores it, or it is embedded. Naming it overrides that.
func (a app) addFound(p *plan, start, file string) error {
	dir := filepath.Dir(file)
	module, _ := p.module(dir)
	ignored := module.Ignores(dir) && !module.Ignores(start)
	embedded := file != start && p.embeds.Has(file)
	switch {
	case !ignored && !embedded:
		if !slices.Contains(p.dirs, dir) {
			p.dirs = append(p.dirs, dir)
		}
		return a.addFile(p, file)
	case p.undo: // such a file may have been migrated, but need not be Go
		if src, err := os.ReadFile(file); err == nil {
			if _, err := imports.Inspect(file, src); err == nil {
				return a.addFile(p, file)
			}
		}
	case !ignored:
		if src, err := os.ReadFile(file); err == nil && !bytes.Equal(imports.Swap(src), src) {
			a.note(fmt.Sprintf("skipping %s, as go:embed makes it data; name it to include it", source.Short(a.dir, file)))
		}
	}
	return nil
}

func (p *plan) rewrite(src []byte, module source.Module) ([]byte, error) {
	if p.undo {
		return imports.Undo(src)
	}
	return imports.Migrate(src, module.Path)
}

func (a app) addFile(p *plan, file string) error {
	name := source.Short(a.dir, file)
	module, root := p.module(filepath.Dir(file))
	realRoot, err := filepath.EvalSymlinks(root)
	if err != nil {
		return err
	}
	target, err := filepath.EvalSymlinks(file)
	if err != nil || p.targets[target] || source.Vendored(root, file) {
		return err
	}
	src, err := os.ReadFile(target)
	if err != nil {
		return err
	}
	generated, err := imports.Inspect(name, src)
	switch {
	case err != nil && bytes.IndexByte(src, 0) >= 0:
		return fmt.Errorf("%w; Go source must be UTF-8, and this may be UTF-16", err)
	case err != nil:
		return err
	case generated:
		if !bytes.Equal(imports.Swap(src), src) {
			p.generated = append(p.generated, name)
		}
		return nil
	}
	out, err := p.rewrite(src, module)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if bytes.Equal(out, src) {
		return nil
	}
	if owner, err := source.ModuleRoot(filepath.Dir(target)); !source.Within(realRoot, target) || source.Vendored(realRoot, target) || err == nil && owner != realRoot {
		a.note(fmt.Sprintf("skipping %s, a link to %s, which is not the module's own", name, target))
		return nil
	}
	if line := imports.StrayKeep(src); line > 0 && !p.undo {
		a.note(fmt.Sprintf("warning: %s:%d: this comment keeps nothing; it must read \"// %s\", and follow the import on its line", name, line, imports.KeepComment))
	}
	rel, err := filepath.Rel(realRoot, target)
	p.targets[target] = true
	p.changes = append(p.changes, source.Change{Path: target, Old: src, New: out})
	p.files, p.names = append(p.files, file), append(p.names, source.Short(a.dir, filepath.Join(root, rel)))
	return err
}
