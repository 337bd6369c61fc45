package locknames

import (
	"encoding/json"
	"errors"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// commandLine is the import path of files named on the command line.
const commandLine = "command-line-arguments"

// A listed is a package, or a variant of one built for a test, as `go list`
// describes it.
type listed struct {
	ImportPath, Name, Dir string
	Standard              bool
	GoFiles, CgoFiles     []string
	ImportMap             map[string]string
	Module                *struct {
		Path string
		Main bool
	}
}

// path returns p's import path without the " [p.test]" of a variant.
func (p *listed) path() string {
	path, _, _ := strings.Cut(p.ImportPath, " [")
	return path
}

func (p *listed) origin() Origin {
	switch {
	case p.Standard:
		return Standard
	case p.Module == nil || p.Module.Main:
		return Own
	}
	return Dependency
}

// files returns the paths of p's Go files.
func (p *listed) files() []string {
	files := slices.Concat(p.GoFiles, p.CgoFiles)
	for i, name := range files {
		if !filepath.IsAbs(name) {
			files[i] = filepath.Join(p.Dir, name)
		}
	}
	return files
}

func (p *listed) has(base string) bool {
	return slices.Contains(p.GoFiles, base) || slices.Contains(p.CgoFiles, base)
}

// dirs returns the ways in which a frame may spell p's directory.
func (p *listed) dirs() []string {
	trimmed := p.path()
	if strings.HasSuffix(p.Name, "_test") {
		trimmed = strings.TrimSuffix(trimmed, "_test")
	}
	dirs := []string{slashed(p.Dir), trimmed}
	if trimmed == commandLine {
		dirs = append(dirs, ".")
	}
	return dirs
}

// A listing is the packages of a program.
//
// Of the variants of a package, the one with the most files stands for all,
// so that a lock has the same name in every test binary.
type listing struct {
	variants map[string]*listed   // by ImportPath
	packages map[string]*listed   // the fullest variant, by path
	dirs     map[string][]*listed // the fullest variants, by each of their dirs
	modules  []string             // paths of the main modules

	dependencies []string // paths of other modules, which need not be listed
}

func readListing(r io.Reader) (*listing, error) {
	l := &listing{variants: map[string]*listed{}, packages: map[string]*listed{}, dirs: map[string][]*listed{}}
	var all []*listed
	for decoder := json.NewDecoder(r); ; {
		p := new(listed)
		if err := decoder.Decode(p); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		l.add(p)
		all = append(all, p)
	}
	for _, p := range all {
		if l.packages[p.path()] == p {
			for _, dir := range p.dirs() {
				l.dirs[dir] = append(l.dirs[dir], p)
			}
		}
	}
	return l, nil
}

func (l *listing) add(p *listed) {
	l.variants[p.ImportPath] = p
	if old := l.packages[p.path()]; old == nil || len(p.GoFiles) > len(old.GoFiles) {
		l.packages[p.path()] = p
	}
	if p.Module != nil && p.Module.Main && !slices.Contains(l.modules, p.Module.Path) {
		l.modules = append(l.modules, p.Module.Path)
	}
}

// imported returns the variant that p gets by importing path, or nil.
func (l *listing) imported(p *listed, path string) *listed {
	if mapped, ok := p.ImportMap[path]; ok {
		path = mapped
	}
	return l.variants[path]
}

// packageOf returns the package that has f's source, or nil. The file counts
// for more than the function: an inlined closure takes its caller's package.
func (l *listing) packageOf(f Frame) *listed {
	dir, base := path.Dir(slashed(f.File)), baseName(f.File)
	dirs := []string{dir, withoutVersion(dir), packagePath(f)}
	if i := strings.LastIndex(dir, "/src/"); i >= 0 { // perhaps another GOROOT
		if p := l.packages[dir[i+len("/src/"):]]; p != nil && p.Standard {
			dirs = append(dirs, p.path())
		}
	}
	for _, dir := range dirs {
		for _, p := range l.dirs[dir] {
			if p.has(base) {
				return p
			}
		}
	}
	// A //line directive may have renamed the file.
	if packagePath(f) == "main" {
		return l.command(dir)
	}
	return l.packages[packagePath(f)]
}

// command returns the main package in dir, or else the only one, or nil.
func (l *listing) command(dir string) *listed {
	var commands []*listed
	for _, p := range l.packages {
		if p.Name != "main" || slices.ContainsFunc(p.GoFiles, filepath.IsAbs) { // if so, made by go test
			continue
		}
		if slices.Contains(p.dirs(), dir) {
			return p
		}
		commands = append(commands, p)
	}
	if len(commands) != 1 {
		return nil
	}
	return commands[0]
}

// withoutVersion turns module@version/dir into module/dir.
func withoutVersion(dir string) string {
	module, rest, _ := strings.Cut(dir, "@")
	_, rest, _ = strings.Cut(rest, "/")
	return path.Join(module, rest)
}
