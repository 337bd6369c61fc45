package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/reports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/internal/finding"
)

const checkHelp = `Usage: schedsync check [flags] -- go test|run|build [arguments]
       schedsync check [flags] -- PROGRAM [arguments]

PROGRAM is one that was built so, or one that runs go commands, such as make.

Check runs the command, and reports goroutines that are stuck and locks that
could deadlock: yours, your dependencies' and the standard library's. It changes
no file but that of -sarif. It exits with the command's status if that fails,
and else with 1 if there is a report.
`

const defaultIgnoreFile = ".schedsyncignore"

func (a app) checkLocks(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	var c checker
	flags.BoolVar(&c.asJSON, "json", false, "print the reports as JSON on standard output, and the command's own output on\nstandard error")
	flags.BoolVar(&c.set.ShowStandard, "std", false, "also show reports whose locks all belong to the standard library")
	flags.StringVar(&c.sarif, "sarif", "", "also write the reports to `FILE`, as SARIF 2.1.0")
	flags.Var(&c.shake, "shake", "add random delays, so that rare interleavings happen; -shake=SEED repeats\nthose of an earlier run")
	flags.BoolVar(&c.set.Strict, "strict", false, "also report what is likely to be a bug, but is not proven to hang")
	ignoreFile := flags.String("ignore", "", "accept the reports listed in `FILE` (default: "+defaultIgnoreFile+" in the current\ndirectory or the module's root)")
	args, err := a.parse(flags, checkHelp, args, false)
	if err != nil {
		return err
	}
	if c.shake.seed != nil && len(args) > 0 && strings.Trim(args[0], "0123456789") == "" {
		return a.misuse(flags, "a seed follows an equals sign: -shake="+args[0])
	}
	if c.set.Ignore, err = a.readIgnoreFiles(*ignoreFile, args); err != nil {
		return err
	}
	if err := a.resolveOutput("sarif", &c.sarif); err != nil {
		return err
	}
	settings, err := checkSettings(c.set.Strict, c.shake)
	if err != nil {
		return err
	}
	if c.probedRun, err = a.newProbedRun(ctx, flags, probe.Check, settings, args); err != nil {
		return err
	}
	defer c.close()
	return c.check(ctx)
}

// A shakeFlag is a switch that may have a seed for its value.
type shakeFlag struct{ seed *uint64 }

func (*shakeFlag) IsBoolFlag() bool { return true }
func (*shakeFlag) String() string   { return "" }

func (f *shakeFlag) Set(text string) error {
	switch seed, err := strconv.ParseUint(text, 10, 64); {
	case text == "true":
		f.seed = new(uint64(rand.Uint32()))
	case text == "false":
		f.seed = nil
	case err != nil:
		return errors.New("a seed is a whole number")
	default:
		f.seed = &seed
	}
	return nil
}

func checkSettings(strict bool, shake shakeFlag) (s layout.Settings, err error) {
	if strict {
		s.Strict = 1
	}
	if shake.seed != nil {
		s.Shake, s.Seed = 1, *shake.seed
	}
	const name = "SCHEDSYNC_WAIT_LIMIT"
	if text := os.Getenv(name); text != "" {
		d, err := time.ParseDuration(text)
		if err != nil {
			return s, fmt.Errorf("%s=%q is not a duration such as 10s", name, text)
		}
		s.HasLimit, s.WaitLimit = 1, uint64(min(max(d, 0), 1<<60))
	}
	return s, nil
}

// readIgnoreFiles reads the named file, or else the default one of the current directory, and that
// of a go command's -C.
func (a app) readIgnoreFiles(name string, args []string) (*reports.IgnoreList, error) {
	paths := []string{source.Abs(a.dir, name)}
	if name == "" {
		paths = defaultIgnorePath(a.dir)
		if len(args) > 0 && goProgram.MatchString(filepath.Base(args[0])) {
			command, _ := gocmd.ParseCommand(args[1:]) // the run reports its faults
			paths = slices.Compact(append(paths, defaultIgnorePath(source.Abs(a.dir, command.Dir()))...))
		}
	}
	list := new(reports.IgnoreList)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err == nil {
			err = list.Parse(finding.Printable(source.Short(a.dir, path)), text)
		}
		if err != nil {
			return nil, err
		}
	}
	return list, nil
}

// defaultIgnorePath returns the file of dir or else of its module, if there is one.
func defaultIgnorePath(dir string) []string {
	root, _ := source.ModuleRoot(dir)
	for _, dir := range []string{dir, cmp.Or(root, dir)} {
		path := filepath.Join(dir, defaultIgnoreFile)
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return []string{path}
		}
	}
	return nil
}
