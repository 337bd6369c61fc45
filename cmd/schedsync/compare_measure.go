package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/benchtable"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/swap"
)

// run runs one side's test binary, and returns its standard output.
func (b benchmark) run(ctx context.Context, side swap.Side, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := gocmd.Process(ctx, b.pkg.Dir, b.binaries[side], args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%s fails with %v: %w\n%s%s", strings.TrimSpace(b.pkg.ImportPath+" "+b.name), side, err, &stdout, &stderr)
	}
	return stdout.String(), nil
}

// args returns the arguments that run b alone.
func (b benchmark) args(more []string) []string {
	return slices.Concat(more, []string{"-test.run=^$", "-test.bench=" + b.pattern})
}

// unswapped runs b on the marked side, and returns the names of its results that
// used no swapped lock.
func (b benchmark) unswapped(ctx context.Context, args []string) ([]string, error) {
	if b.binaries[swap.Marked] == "" {
		return nil, nil
	}
	file, err := os.Create(b.binaries[swap.Marked] + ".out") // the marks need a file
	if err != nil {
		return nil, err
	}
	cmd := gocmd.Process(ctx, b.pkg.Dir, b.binaries[swap.Marked], b.args(args)...)
	cmd.Stdout = file
	if err := errors.Join(cmd.Run(), file.Close()); err != nil {
		return nil, err
	}
	out, err := os.ReadFile(file.Name())
	return benchtable.Unswapped(string(out)), err
}

// A measurement is the settings and the results of the rounds.
type measurement struct {
	rounds int
	args   []string  // for the test binaries
	raw    io.Writer // gets each round as it ends
	rawErr error
	table  benchtable.Table
}

// runRound runs b once on each side and records the times. In the first round it
// also finds out whether b uses a swapped lock.
func (a app) runRound(ctx context.Context, m *measurement, b *benchmark, round int) error {
	err := b.outputs.Play(1, len(sides), func(side int) (string, error) { return b.run(ctx, sides[side], b.args(m.args)...) })
	if err != nil {
		return err
	}
	outputs := b.outputs[round]
	if round == 0 {
		names, err := b.unswapped(ctx, m.args)
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			a.note(fmt.Sprintf("cannot tell whether %s uses a swapped lock: %v", b.name, err))
		}
		m.table.SetUnswapped(b.pkg.ImportPath, names)
	}
	if names := m.table.Add(b.pkg.ImportPath, benchtable.Parse(outputs[swap.Standard]), benchtable.Parse(outputs[swap.Swapped])); len(names) > 0 {
		a.note("left out, as only one side ran them: " + strings.Join(names, ", "))
	}
	for _, side := range sides {
		_, err := io.WriteString(m.raw, benchtable.Raw(outputs[side], side.String()))
		m.rawErr = cmp.Or(m.rawErr, err)
	}
	return nil
}

// measure runs the rounds and prints the table. A benchmark that fails is
// reported and not run again.
func (a app) measure(ctx context.Context, m *measurement, benchmarks []benchmark) error {
	var status error
	failed := make([]bool, len(benchmarks))
	start, total := time.Now(), m.rounds*len(benchmarks)
	for step := 0; step < total && ctx.Err() == nil; step++ {
		round, i := step/len(benchmarks), step%len(benchmarks)
		if failed[i] {
			continue
		}
		b := &benchmarks[i]
		progress := fmt.Sprintf("round %d/%d  %d/%d  %s", round+1, m.rounds, i+1, len(benchmarks), b.name)
		if step > 0 {
			left := time.Since(start) / time.Duration(step) * time.Duration(total-step)
			progress += fmt.Sprintf("  (about %v left)", left.Round(time.Second))
		}
		put(a.stderr, progress+"\n")
		if err := a.runRound(ctx, m, b, round); err != nil && ctx.Err() == nil {
			a.note(err.Error())
			failed[i], status = true, failure
		}
	}
	if m.rawErr != nil {
		a.note("-raw: " + m.rawErr.Error())
		status = failure
	}
	if ctx.Err() != nil {
		status = ctx.Err()
	}
	if m.table.Empty() {
		return cmp.Or(status, errors.New("no benchmark reported a time: they were skipped, or -bench matches none of their sub-benchmarks"))
	}
	_, err := io.WriteString(a.stdout, m.table.String())
	return errors.Join(status, err)
}
