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
	changes []source.Change
	// For each change: the path by which it was found, and its name in messages.
	files, names []string
	generated    []string // the names of generated files that import sync

	targets map[string]bool // the paths of the changes
}

// affects reports whether the plan changes what is read at path.
func (p *plan) affects(path string) bool {
	target, err := filepath.EvalSymlinks(path)
	return err == nil && p.targets[target]
}

// plan reads and parses every file that the patterns name.
func (a app) plan(o *options, patterns []string, rewrite func([]byte) ([]byte, error)) (*plan, error) {
	p := &plan{targets: map[string]bool{}}
	var problems []string
	for _, pattern := range patterns {
		files, err := a.expand(pattern)
		if err != nil {
			return nil, err
		}
		for _, file := range slices.DeleteFunc(files, o.keeps) {
			if err := a.addFile(p, file, rewrite); err != nil {
				problems = append(problems, err.Error())
			}
		}
	}
	if len(problems) > 0 {
		return nil, fmt.Errorf("no file was changed; mend these, or skip them with -keep PATH:\n\t%s", strings.Join(problems, "\n\t"))
	}
	return p, nil
}

func (a app) expand(pattern string) ([]string, error) {
	dir, recursive := strings.CutSuffix("/"+filepath.ToSlash(pattern), "/...")
	path := source.Abs(a.dir, filepath.FromSlash(strings.TrimPrefix(dir, "/")))
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w; migrate takes paths, such as ./... or ./cache, not import paths", err)
	case info.Mode().IsRegular() && strings.HasSuffix(path, ".go"):
		return []string{path}, nil
	case !info.IsDir():
		return nil, errors.New(pattern + " is neither a directory nor a Go file")
	}
	files, modules, err := source.Search{Recursive: recursive}.In(path)
	for _, module := range modules {
		a.note(fmt.Sprintf("skipping the module in %s; name it to include it", source.Short(a.dir, module)))
	}
	return files, err
}

func (a app) addFile(p *plan, file string, rewrite func([]byte) ([]byte, error)) error {
	name := source.Short(a.dir, file)
	root, err := source.ModuleRoot(filepath.Dir(file))
	if err != nil {
		root = filepath.Dir(file)
	}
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
	out, err := rewrite(src)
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
	rel, err := filepath.Rel(realRoot, target)
	p.targets[target] = true
	p.changes = append(p.changes, source.Change{Path: target, Old: src, New: out})
	p.files, p.names = append(p.files, file), append(p.names, source.Short(a.dir, filepath.Join(root, rel)))
	return err
}
