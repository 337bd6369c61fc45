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

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/benchtable"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/swap"
	"github.com/schedsync-go/schedsync/internal/harness"
)

const compareHelp = `Usage: schedsync compare [flags] [packages]

Compare builds the benchmarks of the packages (default ./...) with sync and with
schedsync, runs the two builds in turn, and prints the ratios of their times.
It works before and after migrate, and changes no source file. Progress goes to
standard error. After an interrupt, it prints what it has measured.
`

var (
	sides          = [2]swap.Side{swap.Standard, swap.Swapped}
	validBenchtime = regexp.MustCompile(`^[1-9]\d*x$`)
	validCPU       = regexp.MustCompile(`^([1-9]\d*(,[1-9]\d*)*)?$`)
)

// A benchmark is one function, built for each side.
type benchmark struct {
	pkg      swap.Package
	name     string
	pattern  string                  // for -test.bench
	binaries [swap.Marked + 1]string // by side; the marked one may be missing
	outputs  harness.Rounds[string]
}

func (a app) compare(ctx context.Context, args []string) error {
	flags, o := a.newFlags("compare")
	pattern := flags.String("bench", ".", "run the benchmarks that match `REGEXP`, as in go test")
	rounds := flags.Int("count", 5, "run each benchmark `N` times on each side")
	benchtime := flags.String("benchtime", "500ms", "length of one run: a `TIME`, or a count such as 100x")
	cpu := flags.String("cpu", "", "run with each GOMAXPROCS in `LIST`, such as 1,4,16")
	tags := flags.String("tags", "", "build with the tags in `LIST`")
	raw := flags.String("raw", "", "write every round's results to `FILE`, for \"benchstat -col locks FILE\"")
	packages, err := a.parse(flags, compareHelp, args, true)
	if err != nil {
		return err
	}
	filter, err := benchtable.ParseFilter(*pattern)
	switch d, _ := time.ParseDuration(*benchtime); {
	case err != nil:
		return a.misuse(flags, "-bench: "+err.Error())
	case *rounds < 1:
		return a.misuse(flags, "-count must be at least 1")
	case d <= 0 && !validBenchtime.MatchString(*benchtime):
		return a.misuse(flags, "-benchtime must be a time such as 200ms, or a count such as 100x")
	case !validCPU.MatchString(*cpu):
		return a.misuse(flags, "-cpu must be a list such as 1,4,16")
	case strings.HasSuffix(*raw, ".go"):
		return a.misuse(flags, "-raw takes a file to overwrite, such as rounds.txt, and "+*raw+" is Go source")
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
	if err := s.Contrast(benchtable.MarkingSource); err != nil {
		return err
	}
	if s.Swaps() == 0 {
		return errors.New("no file has a lock to swap, so both sides would be the same: locks in the standard library, in other modules and in kept files are not swapped")
	}
	benchmarks, err := a.buildBenchmarks(ctx, s, command, filter)
	if err != nil {
		return err
	}
	if len(benchmarks) == 0 {
		return fmt.Errorf("no benchmark in %s matches %q", strings.Join(packages, " "), *pattern)
	}
	m := &measurement{rounds: *rounds, args: []string{"-test.benchtime=" + *benchtime, "-test.cpu=" + *cpu}, raw: io.Discard}
	if *raw == "" {
		return a.measure(ctx, m, benchmarks)
	}
	file, err := os.Create(source.Abs(a.dir, *raw)) // only now, so that a failed build spares an earlier file
	if err != nil {
		return fmt.Errorf("-raw: %w", err)
	}
	m.raw = file
	return errors.Join(a.measure(ctx, m, benchmarks), file.Close())
}

func (a app) buildBenchmarks(ctx context.Context, s *swap.Session, command gocmd.Command, filter benchtable.Filter) ([]benchmark, error) {
	packages, err := s.List(ctx, swap.Standard, append([]string{"-e"}, command.Packages...)...)
	if err != nil {
		return nil, err
	}
	packages = slices.DeleteFunc(packages, func(pkg swap.Package) bool {
		inLibrary := pkg.Module.Path == imports.Library // a workspace may use it
		return inLibrary || pkg.Error == nil && !mayHaveBenchmarks(pkg)
	})
	var benchmarks []benchmark
	for i, pkg := range packages {
		put(a.stderr, fmt.Sprintf("building %d/%d  %s\n", i+1, len(packages), pkg.ImportPath))
		b := benchmark{pkg: pkg}
		build := func(side swap.Side) error {
			binary := filepath.Join(s.Temp, fmt.Sprintf("%d-%d.test.exe", i, side))
			args := slices.Concat(command.Build, []string{"-c", "-vet=off", "-o", binary, pkg.ImportPath})
			if _, err := gocmd.Output(s.Go(ctx, side, "test", args...)); err != nil {
				return errors.New(s.RestorePaths(err.Error()))
			}
			b.binaries[side] = binary
			return nil
		}
		for _, side := range sides {
			if err := build(side); err != nil {
				return nil, cmp.Or(explainBuild(ctx, s, side), err)
			}
		}
		names, err := b.run(ctx, swap.Standard, "-test.list=^Benchmark")
		if err != nil {
			return nil, err
		}
		selected := slices.DeleteFunc(benchmarkName.FindAllString(names, -1), func(name string) bool { return filter.Only(name) == "" })
		if len(selected) == 0 {
			continue
		}
		if err := build(swap.Marked); err != nil && ctx.Err() == nil {
			a.note(fmt.Sprintf("cannot tell which benchmarks of %s use a swapped lock: %v", pkg.ImportPath, err))
		}
		for _, b.name = range selected {
			b.pattern = filter.Only(b.name)
			benchmarks = append(benchmarks, b)
		}
	}
	return benchmarks, nil
}

// explainBuild says why a side does not compile, or returns nil if it cannot.
func explainBuild(ctx context.Context, s *swap.Session, side swap.Side) error {
	if side == swap.Standard {
		if errs, _ := s.StandardErrors(ctx); len(errs) > 0 {
			return errors.New("the module does not compile with sync, so there is nothing to compare with:\n\t" + strings.Join(errs, "\n\t") +
				"\nWith -keep PATH, the files that declare those locks have the library on both sides.")
		}
	}
	if d, _ := s.Diagnose(ctx); d.String() != "" {
		return errors.New(d.String())
	}
	return nil
}

var benchmarkName = regexp.MustCompile(`(?m)^Benchmark[\pL\pN_]*$`)

// mayHaveBenchmarks saves linking the tests of packages that have none.
func mayHaveBenchmarks(pkg swap.Package) bool {
	return slices.ContainsFunc(slices.Concat(pkg.TestGoFiles, pkg.XTestGoFiles), func(name string) bool {
		src, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		return err != nil || bytes.Contains(src, []byte("Benchmark"))
	})
}
