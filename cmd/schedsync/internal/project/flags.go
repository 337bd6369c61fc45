package project

import (
	"slices"
	"strconv"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
)

// on reports whether the command or GOFLAGS sets the named flag, and not to false.
func (p *Project) on(name string) bool {
	value, set := p.Flags[name]
	b, err := strconv.ParseBool(value)
	return set && (b || err != nil)
}

// Covers reports whether the command measures coverage. The go command then
// instruments the files on disk, whatever the overlay says.
func (p *Project) Covers() bool { return slices.ContainsFunc(gocmd.CoverFlags, p.on) }

// Fixes reports whether the command writes fixes to the files that it reads. For
// a swapped file, that would be the temporary copy.
func (p *Project) Fixes() bool {
	return p.Line.Verb == "vet" && p.on("fix") && !p.on("diff") && !p.on("json")
}

// ReportsOnStdout reports whether the command prints its messages about files on
// standard output, as JSON or as a patch.
func (p *Project) ReportsOnStdout() bool {
	verb := p.Line.Verb
	return verb != "run" && verb != "list" && p.on("json") || verb == "vet" && p.on("diff")
}
