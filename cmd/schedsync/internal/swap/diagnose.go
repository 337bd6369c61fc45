package swap

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// A Diagnosis sorts the errors of the swapped side by their origin.
type Diagnosis struct {
	// Caused holds the errors that only the swapped side has.
	Caused []string
	// Existing holds the errors of the source as it is.
	Existing []string
}

// A problem is one error. Its place is the same on both sides, while its text
// may name different types.
type problem struct{ place, text string }

// Diagnose compiles the given packages, or else those of the project's command,
// and for go test and go vet their tests. It finds nothing in a package whose
// imports fail.
func (s *Session) Diagnose(ctx context.Context, packages ...string) (Diagnosis, error) {
	args := packages
	if len(args) == 0 {
		args = s.Line.Packages
	}
	after, err := s.problems(ctx, Swapped, args)
	if err != nil || len(after) == 0 {
		return Diagnosis{}, err
	}
	if slices.ContainsFunc(after, func(p problem) bool { return strings.HasSuffix(p.text, "too many errors") }) {
		args = append([]string{"-gcflags=work=-e"}, args...) // not at first, as it misses the build cache
		if after, err = s.problems(ctx, Swapped, args); err != nil {
			return Diagnosis{}, err
		}
	}
	before, err := s.problems(ctx, Standard, args)
	if err != nil {
		return Diagnosis{}, err
	}
	d := Diagnosis{Caused: onlyIn(after, before)}
	for _, p := range before {
		d.Existing = append(d.Existing, p.text)
	}
	return d, nil
}

// StandardErrors returns the errors that only the standard side has. There can
// be some after [Session.Contrast], if the source uses what sync lacks.
func (s *Session) StandardErrors(ctx context.Context) ([]string, error) {
	standard, err := s.problems(ctx, Standard, s.Line.Packages)
	if err != nil {
		return nil, err
	}
	swapped, err := s.problems(ctx, Swapped, s.Line.Packages)
	if err != nil {
		return nil, err
	}
	return onlyIn(standard, swapped), nil
}

// onlyIn returns the texts of the problems in whose place others has none.
func onlyIn(problems, others []problem) (texts []string) {
	for _, p := range problems {
		if !slices.ContainsFunc(others, p.samePlace) {
			texts = append(texts, p.text)
		}
	}
	return texts
}

func (p problem) samePlace(q problem) bool { return p.place == q.place }

func (s *Session) problems(ctx context.Context, side Side, args []string) ([]problem, error) {
	packages, err := s.List(ctx, side, slices.Concat(s.Line.LoadFlags(), []string{"-export"}, args)...)
	var found []problem
	for _, pkg := range packages {
		if pkg.Error == nil {
			continue
		}
		text := pkg.Error.Err
		if pkg.Error.Pos != "" {
			text = pkg.Error.Pos + ": " + text
		}
		for _, p := range s.parseProblems(s.RestorePaths(text)) {
			if !slices.Contains(found, p) { // a package compiles again for its tests
				found = append(found, p)
			}
		}
	}
	return found, err
}

var position = regexp.MustCompile(`^(.+?):(\d+)(:\d+)?: `)

// parseProblems splits the go command's message about a package.
func (s *Session) parseProblems(message string) []problem {
	var found []problem
	for line := range strings.Lines(message) {
		line = strings.TrimRight(line, "\r\n")
		m := position.FindStringSubmatch(line)
		switch {
		case line == "" || strings.HasPrefix(line, "# "):
		case len(found) > 0 && (m == nil || line[0] == '\t'):
			found[len(found)-1].text += "\n\t" + line
		case m == nil:
			found = append(found, problem{line, line})
		default:
			file := source.Short(s.Origin, source.Abs(s.Dir, m[1]))
			place := file + ":" + m[2] + m[3]
			text := place + ": " + line[len(m[0]):]
			if strings.HasSuffix(text, "not used") { // perhaps an import, whose column the swap moves
				place = file + ":" + m[2]
			}
			found = append(found, problem{place, text})
		}
	}
	return found
}

// String lists the errors, and says what to do about those of the swap.
func (d Diagnosis) String() string {
	var parts []string
	if len(d.Existing) > 0 {
		parts = append(parts, "these errors are there with sync too:\n\t"+strings.Join(d.Existing, "\n\t"))
	}
	if len(d.Caused) > 0 {
		parts = append(parts, "swapping sync causes these errors:\n\t"+strings.Join(d.Caused, "\n\t")+`
The library's Mutex, RWMutex and Cond are not the types of package sync, which
other modules and the standard library take and return. Pass a sync.Locker if
you can. Or keep sync in the files that declare those values, with -keep PATH
or the comment "// `+imports.KeepComment+`" after their import.`)
	}
	return strings.Join(parts, "\n")
}
