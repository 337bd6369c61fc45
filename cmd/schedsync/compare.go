package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/bench"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

const compareHelp = `Usage: schedsync compare [flags] [packages]

Compare builds the benchmarks of the packages (default ./...) with sync and with
schedsync, runs the two builds in turn, and prints the ratios of their times.
It changes no file. Progress goes to standard error. After an interrupt, it
prints what it has measured.
`

var (
	sides          = [2]project.Side{project.Standard, project.Swapped}
	validBenchtime = regexp.MustCompile(`^[1-9]\d*x$`)
	validCPU       = regexp.MustCompile(`^([1-9]\d*(,[1-9]\d*)*)?$`)
)

// A benchmark is one function, built both ways.
type benchmark struct {
	pkg      project.Package
	name     string
	pattern  string    // for -test.bench
	binaries [2]string // by side
}

func (a app) compare(ctx context.Context, args []string) error {
	flags, o := a.newFlags("compare")
	pattern := flags.String("bench", ".", "run the benchmarks that match `REGEXP`, as in go test")
	rounds := flags.Int("count", 5, "run each benchmark `N` times on each side")
	benchtime := flags.String("benchtime", "500ms", "length of one run: a `TIME`, or a count such as 100x")
	cpu := flags.String("cpu", "", "run with each GOMAXPROCS in `LIST`, such as 1,4,16")
	tags := flags.String("tags", "", "build with the tags in `LIST`")
	packages, err := a.parse(flags, compareHelp, args, true)
	if err != nil {
		return err
	}
	filter, err := bench.ParseFilter(*pattern)
	switch d, _ := time.ParseDuration(*benchtime); {
	case err != nil:
		return a.misuse(flags, "-bench: "+err.Error())
	case *rounds < 1:
		return a.misuse(flags, "-count must be at least 1")
	case d <= 0 && !validBenchtime.MatchString(*benchtime):
		return a.misuse(flags, "-benchtime must be a time such as 200ms, or a count such as 100x")
	case !validCPU.MatchString(*cpu):
		return a.misuse(flags, "-cpu must be a list such as 1,4,16")
	case slices.ContainsFunc(packages, func(name string) bool { return source.IsFile(source.Abs(a.dir, name)) }):
		return a.misuse(flags, "compare takes packages, such as ./... or ./cache, not files")
	case len(packages) == 0:
		packages = []string{"./..."}
		if _, err := source.ModuleRoot(a.dir); err != nil {
			packages = []string{"work"} // go refuses ./... outside a workspace's modules
		}
	}
	command, err := testCommand(a.dir, *tags, packages...)
	if err != nil {
		return a.misuse(flags, err.Error())
	}
	s, err := a.open(ctx, o, command)
	if err != nil {
		return err
	}
	defer s.Close()
	if s.Swaps() == 0 {
		return errors.New(`no file has an import of sync to swap, so both sides would be the same; if the module is migrated, run "schedsync migrate -undo ./..." first`)
	}
	benchmarks, err := a.buildBenchmarks(ctx, s, command, filter)
	if err != nil {
		return err
	}
	if len(benchmarks) == 0 {
		return fmt.Errorf("no benchmark in %s matches %q", strings.Join(packages, " "), *pattern)
	}
	return a.measure(ctx, benchmarks, *rounds, "-test.benchtime="+*benchtime, "-test.cpu="+*cpu)
}

func (a app) buildBenchmarks(ctx context.Context, s *project.Session, command project.Command, filter bench.Filter) ([]benchmark, error) {
	packages, err := s.List(ctx, project.Standard, append([]string{"-e"}, command.Packages...)...)
	if err != nil {
		return nil, err
	}
	packages = slices.DeleteFunc(packages, func(pkg project.Package) bool {
		inLibrary := pkg.Module.Path == imports.Library // a workspace may use it
		return inLibrary || pkg.Error == nil && !mayHaveBenchmarks(pkg)
	})
	var benchmarks []benchmark
	for i, pkg := range packages {
		put(a.stderr, fmt.Sprintf("building %d/%d  %s\n", i+1, len(packages), pkg.ImportPath))
		b := benchmark{pkg: pkg}
		for _, side := range sides {
			b.binaries[side] = filepath.Join(s.Temp, fmt.Sprintf("%d-%d.test.exe", i, side))
			args := slices.Concat(command.Build, []string{"-c", "-vet=off", "-o", b.binaries[side], pkg.ImportPath})
			if _, err := project.Output(s.Go(ctx, side, "test", args...)); err != nil {
				if d, _ := s.Diagnose(ctx); d.String() != "" {
					return nil, errors.New(d.String())
				}
				return nil, errors.New(s.RestorePaths(err.Error()))
			}
		}
		names, err := b.run(ctx, project.Standard, "-test.list=^Benchmark")
		if err != nil {
			return nil, err
		}
		for _, b.name = range benchmarkName.FindAllString(names, -1) {
			if b.pattern = filter.Only(b.name); b.pattern != "" {
				benchmarks = append(benchmarks, b)
			}
		}
	}
	return benchmarks, nil
}

var benchmarkName = regexp.MustCompile(`(?m)^Benchmark[\pL\pN_]*$`)

// mayHaveBenchmarks saves linking the tests of packages that have none.
func mayHaveBenchmarks(pkg project.Package) bool {
	return slices.ContainsFunc(slices.Concat(pkg.TestGoFiles, pkg.XTestGoFiles), func(name string) bool {
		src, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		return err != nil || bytes.Contains(src, []byte("Benchmark"))
	})
}

// run runs one side's test binary, and returns its standard output.
func (b benchmark) run(ctx context.Context, side project.Side, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := project.Process(ctx, b.pkg.Dir, b.binaries[side], args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%s fails with %v: %w\n%s%s", strings.TrimSpace(b.pkg.ImportPath+" "+b.name), side, err, &stdout, &stderr)
	}
	return stdout.String(), nil
}

// runPair runs b on both sides. They take turns to go first, so that a drift in
// the machine's speed favours neither.
func (b benchmark) runPair(ctx context.Context, round int, args []string) (times [2][]bench.Time, err error) {
	for i := range sides {
		side := sides[(round+i)%2]
		out, err := b.run(ctx, side, slices.Concat(args, []string{"-test.run=^$", "-test.bench=" + b.pattern})...)
		if err != nil {
			return times, err
		}
		times[side] = bench.Parse(out)
	}
	return times, nil
}

// measure runs the rounds and prints the table. A benchmark that fails is
// reported and not run again.
func (a app) measure(ctx context.Context, benchmarks []benchmark, rounds int, args ...string) error {
	var table bench.Table
	var status error
	failed := make([]bool, len(benchmarks))
	start, total := time.Now(), rounds*len(benchmarks)
	for step := 0; step < total && ctx.Err() == nil; step++ {
		round, i := step/len(benchmarks), step%len(benchmarks)
		if failed[i] {
			continue
		}
		b := benchmarks[i]
		progress := fmt.Sprintf("round %d/%d  %d/%d  %s", round+1, rounds, i+1, len(benchmarks), b.name)
		if step > 0 {
			left := time.Since(start) / time.Duration(step) * time.Duration(total-step)
			progress += fmt.Sprintf("  (about %v left)", left.Round(time.Second))
		}
		put(a.stderr, progress+"\n")
		switch times, err := b.runPair(ctx, round, args); {
		case err == nil:
			if names := table.Add(b.pkg.ImportPath, times[project.Standard], times[project.Swapped]); len(names) > 0 {
				a.note("left out, as only one side ran them: " + strings.Join(names, ", "))
			}
		case ctx.Err() == nil:
			a.note(err.Error())
			failed[i], status = true, failure
		}
	}
	if ctx.Err() != nil {
		status = ctx.Err()
	}
	if table.Empty() {
		return cmp.Or(status, errors.New("no benchmark reported a time: they were skipped, or -bench matches none of their sub-benchmarks"))
	}
	_, err := io.WriteString(a.stdout, table.String())
	return errors.Join(status, err)
}
