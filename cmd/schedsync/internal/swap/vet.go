package swap

import (
	"bytes"
	"context"
	"errors"
	"os/exec"
	"slices"
	"strings"
)

// testChecks are the checks of go vet that go test runs.
var testChecks = strings.Fields(`-atomic -bool -buildtags -directive -errorsas -ifaceassert -nilfunc
	-printf -slog -stringintconv -tests`)

// Vet returns the findings of go vet that would make go test fail for packages
// on the swapped side, and do not on the standard one.
func (s *Session) Vet(ctx context.Context, packages ...string) ([]string, error) {
	after, err := s.findings(ctx, Swapped, packages)
	if err != nil || len(after) == 0 {
		return nil, err
	}
	before, err := s.findings(ctx, Standard, packages)
	if err != nil {
		return nil, err
	}
	texts := onlyIn(after, before)
	slices.Sort(texts) // packages finish in any order
	return texts, nil
}

func (s *Session) findings(ctx context.Context, side Side, packages []string) ([]problem, error) {
	var stderr bytes.Buffer
	cmd := s.Go(ctx, side, "vet", slices.Concat(s.Line.Build, testChecks, packages)...)
	cmd.Stderr = &stderr
	err := cmd.Run()
	if _, ran := errors.AsType[*exec.ExitError](err); !ran || ctx.Err() != nil {
		return nil, err
	}
	return s.parseProblems(s.RestorePaths(stderr.String())), nil
}
