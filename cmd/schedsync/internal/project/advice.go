package project

import (
	"fmt"
	"go/version"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// Holding returns the project's modules that hold any of the files.
func (p *Project) Holding(files []string) []*Manifest {
	return slices.DeleteFunc(p.Own(), func(m *Manifest) bool {
		return !slices.ContainsFunc(files, func(file string) bool {
			root, _ := source.ModuleRoot(filepath.Dir(file))
			return root == m.Dir
		})
	})
}

// Needs says what the go.mod files of the modules that hold the given files
// lack for importing lib, and what else adding it changes. A zero lib stands for
// one that was not found.
func (p *Project) Needs(lib Library, files []string, rises []Rise) string {
	var out strings.Builder
	for _, m := range p.Holding(files) {
		name, steps := source.Short(p.Origin, m.File), p.steps(m, lib)
		if steps == nil {
			out.WriteString(name + " already requires the library.\n")
			continue
		}
		out.WriteString(name + " still needs the library. In its directory, run:\n\t" + strings.Join(steps, "\n\t") + "\n")
		out.WriteString(p.goLineEffects(m))
		heading := "These requirements rise, as the library needs newer versions:\n"
		for _, r := range rises {
			if r.Module == m {
				fmt.Fprintf(&out, "%s\t%s %s => %s\n", heading, r.Path, r.From, r.To)
				heading = ""
			}
		}
	}
	return out.String()
}

// steps returns the commands that let m import lib.
func (p *Project) steps(m *Manifest, lib Library) []string {
	var steps []string
	if lib.Version == "" {
		lib = Library{Version: "v0.0.0", From: ModuleVersion{Path: "/path/to/schedsync"}}
	}
	switch required := m.requiredLibrary() != ""; {
	case lib.published != "":
		steps = []string{"go get " + imports.Library + "@" + lib.published, p.tidy(m)}
	case !required || !lib.Declared || m.belowLibrary():
		if !required {
			steps = append(steps, "go mod edit -require="+imports.Library+"@"+lib.Version)
		}
		// go mod tidy reads neither go.work nor the go.mod of another module.
		if !lib.Declared || !m.replaces(imports.Library) && lib.From.Path != "" {
			from := strings.TrimSuffix(lib.From.Path+"@"+lib.From.Version, "@")
			steps = append(steps, "go mod edit "+shellQuote("-replace="+imports.Library+"="+from))
		}
		steps = append(steps, p.tidy(m))
	}
	if p.Work != nil && p.Work.belowLibrary() {
		steps = append(steps, "go work use")
	}
	if active, hasLibrary := p.Vendoring(); active && (steps != nil || !hasLibrary) {
		steps = append(steps, "go "+p.kind()+" vendor")
	}
	return steps
}

// tidy returns the command that completes m. It must go on after errors if m
// may import a module that only the workspace provides.
func (p *Project) tidy(m *Manifest) string {
	if slices.ContainsFunc(p.Own(), func(other *Manifest) bool { return other != m && !m.replaces(other.Module.Path) }) {
		return "go mod tidy -e"
	}
	return "go mod tidy"
}

func (m *Manifest) replaces(path string) bool {
	return slices.ContainsFunc(m.Replace, func(r Replacement) bool { return r.Old.Path == path })
}

// goLineEffects says what follows from raising the go line of m.
func (p *Project) goLineEffects(m *Manifest) string {
	var text string
	if m.Older() {
		text = fmt.Sprintf("That raises the go line from %s to %s.\n", m.GoLine()[2:], LibraryGo[2:])
		if version.Compare(version.Lang(m.GoLine()), "go1.22") < 0 {
			text += "It gives each iteration of a loop its own variables.\n"
		}
	}
	if top := p.Top(); top.Older() { // in a workspace, go.work sets the defaults
		text += fmt.Sprintf("The GODEBUG defaults change with the go line. To keep them:\n\tgo %s edit -godebug=default=%s\n",
			p.kind(), top.GodebugDefault())
	}
	return text
}

// kind returns the go subcommand that manages p.Top().
func (p *Project) kind() string {
	if p.Work != nil {
		return "work"
	}
	return "mod"
}

var plainWord = regexp.MustCompile(`^[\pL\pN_@%+=:,./-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	if runtime.GOOS == "windows" {
		return `"` + word + `"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// A Rise is a requirement of a go.mod that the library raises.
type Rise struct {
	Module         *Manifest
	Path, From, To string
}
