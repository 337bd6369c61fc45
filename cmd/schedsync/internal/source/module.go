package source

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Module is what a go.mod says about its files. It is read without the go
// command, which undoing a migration does not need.
type Module struct {
	// Path is the module path.
	Path string

	root   string
	ignore []string
}

// ReadModule reads the go.mod in root. What it cannot read it leaves empty, for
// the go command to report.
func ReadModule(root string) Module {
	m := Module{root: root}
	data, _ := os.ReadFile(filepath.Join(root, "go.mod"))
	block := "" // the directive whose parentheses are open
	for line := range strings.Lines(string(data)) {
		line, _, _ = strings.Cut(line, "//")
		verb := block
		for _, w := range split(modWord, line) {
			switch {
			case w == "(":
				block = verb
			case w == ")":
				block = ""
			case verb == "":
				verb = w
			case verb == "module":
				m.Path = w
			case verb == "ignore":
				m.ignore = append(m.ignore, w)
			}
		}
	}
	return m
}

const quoted = `"(?:[^"\\]|\\.)*"|` + "`[^`]*`"

var modWord = regexp.MustCompile(quoted + `|[()]|[^\s()]+`)

// split returns the matches of word in line, without their quotes.
func split(word *regexp.Regexp, line string) []string {
	words := word.FindAllString(line, -1)
	for i, w := range words {
		if text, err := strconv.Unquote(w); err == nil {
			words[i] = text
		}
	}
	return words
}

// Ignores reports whether an ignore directive covers the directory dir. As for
// the go command, ./x names one directory, and x names any of that name.
func (m Module) Ignores(dir string) bool {
	rel, err := filepath.Rel(m.root, dir)
	if err != nil {
		return false
	}
	slashed := func(path string) string { return "/" + strings.Trim(filepath.ToSlash(path), "/") + "/" }
	return slices.ContainsFunc(m.ignore, func(pattern string) bool {
		if below, ok := strings.CutPrefix(pattern, "./"); ok {
			return strings.HasPrefix(slashed(rel), slashed(below))
		}
		return strings.Contains(slashed(rel), slashed(pattern))
	})
}

// RepositoryRoot returns the top of the checkout that dir is in. Outside one, it returns the root
// of dir's module, or else dir.
func RepositoryRoot(dir string) string {
	for at := dir; ; at = filepath.Dir(at) {
		for _, marker := range []string{".git", ".hg", ".jj"} {
			if _, err := os.Lstat(filepath.Join(at, marker)); err == nil {
				return at
			}
		}
		if at == filepath.Dir(at) {
			break
		}
	}
	if root, err := ModuleRoot(dir); err == nil {
		return root
	}
	return dir
}
