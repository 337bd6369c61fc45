// Package source finds Go files, and replaces their contents safely.
package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Search lists Go files whatever their build constraints. Like the go
// command, it follows no link to a directory. It also stays out of hidden
// directories, nested modules and what is [Vendored].
type Search struct {
	// Recursive includes subdirectories.
	Recursive bool
	// Everything includes what "./..." passes over but a command may still
	// build: testdata, and names that start with an underscore. It also makes
	// an unreadable directory count as empty.
	Everything bool
}

// In returns the files in dir, and the nested modules that it left out.
func (s Search) In(dir string) (files, modules []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !s.Everything {
		return nil, nil, err
	}
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(dir, entry.Name())
		switch {
		case name[0] == '.', !s.Everything && (name[0] == '_' || name == "testdata"):
		case !entry.IsDir():
			if strings.HasSuffix(name, ".go") && IsFile(path) {
				files = append(files, path)
			}
		case !s.Recursive:
		case IsFile(filepath.Join(path, "go.mod")):
			modules = append(modules, path)
		default:
			f, m, err := Search{Recursive: name != "vendor", Everything: s.Everything}.In(path)
			if err != nil {
				return nil, nil, err
			}
			files, modules = append(files, f...), append(modules, m...)
		}
	}
	return files, modules, nil
}

// IsFile reports whether path is a regular file, or a link to one.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

var errNoModule = errors.New("no go.mod here or in any directory above: run this in a Go module, or make one with go mod init")

// ModuleRoot returns the nearest directory at or above dir that has a go.mod.
func ModuleRoot(dir string) (string, error) {
	for !IsFile(filepath.Join(dir, "go.mod")) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return "", errNoModule
		}
		dir = parent
	}
	return dir, nil
}

// Within reports whether path is dir or lies below it.
func Within(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(rel)
}

// Vendored reports whether the file at path lies in a subdirectory of a vendor
// directory below root. The files of that directory itself are an ordinary
// package named vendor.
func Vendored(root, path string) bool {
	rel, err := filepath.Rel(root, filepath.Dir(path))
	return err == nil && slices.Contains(strings.Split(filepath.Dir(rel), string(filepath.Separator)), "vendor")
}

// Abs resolves path against dir.
func Abs(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// Short returns path as seen from dir, for messages.
func Short(dir, path string) string {
	if rel, err := filepath.Rel(dir, path); err == nil && len(rel) < len(path) {
		return rel
	}
	return path
}

// ReadOptional reads a file that need not exist.
func ReadOptional(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}
