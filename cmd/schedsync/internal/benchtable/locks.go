package benchtable

import (
	_ "embed" // for MarkingSource
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/benchtable/marking"
)

// MarkingSource is the one file of package [marking].
//
//go:embed marking/marking.go
var MarkingSource []byte

// Unswapped returns the benchmarks that used no lock of package [marking], given
// the output of a test binary that has it in place of sync. A lock counts for
// the next result, so that of a benchmark includes its setup.
func Unswapped(output string) []string {
	var names []string
	used := map[string]bool{}
	for _, r := range Parse(output) {
		used[r.Name] = used[r.Name] || strings.Contains(r.output, marking.Mark)
		names = append(names, r.Name)
	}
	return slices.DeleteFunc(names, func(name string) bool { return used[name] })
}
