package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/reports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

const checkHelp = `Usage: schedsync check [flags] -- go test|run|build [arguments]
       schedsync check [flags] -- PROGRAM [arguments]

Check runs the go command, or a program that it has built, and reports possible
deadlocks among all locks: yours, your dependencies' and the standard library's.
It changes no file. It exits with the command's status if that fails, and else
with 1 if there is a report.
`

const defaultIgnoreFile = ".schedsyncignore"

func (a app) checkLocks(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("check", flag.ContinueOnError)
	asJSON := flags.Bool("json", false, "print the reports as JSON on standard output, and the command's own output on\nstandard error")
	standard := flags.Bool("std", false, "also show reports whose locks all belong to the standard library")
	ignoreFile := flags.String("ignore", "", "accept the reports listed in `FILE` (default: "+defaultIgnoreFile+" in the current\ndirectory or the module's root)")
	args, err := a.parse(flags, checkHelp, args, false)
	if err != nil {
		return err
	}
	c := checker{set: reports.Set{ShowStandard: *standard}}
	if c.set.Ignore, err = a.readIgnoreFile(*ignoreFile); err != nil {
		return err
	}
	limit, err := waitLimit(args)
	if err != nil {
		return err
	}
	if c.probedRun, err = a.newProbedRun(ctx, flags, probe.Check, args); err != nil {
		return err
	}
	defer c.close()
	c.cmd.Env = append(c.cmd.Env, limit...)
	return c.check(ctx, *asJSON)
}

// waitLimit returns the user's setting in the form that the probe reads. Without one, it
// makes sure that a stuck wait is reported before a test's -timeout ends the process.
func waitLimit(args []string) (env []string, err error) {
	const name, usual = "SCHEDSYNC_WAIT_LIMIT", 30 * time.Second
	d := usual
	if text := os.Getenv(name); text != "" {
		if d, err = time.ParseDuration(text); err != nil {
			return nil, fmt.Errorf("%s=%q is not a duration such as 10s", name, text)
		}
	} else if m := timeoutFlag.FindStringSubmatch(strings.Join(args, " ")); m != nil {
		if timeout, err := time.ParseDuration(m[1]); err == nil && timeout > 0 {
			d = min(d, timeout/2)
		}
	}
	return []string{fmt.Sprintf("%s=%dns", name, max(d, 0))}, nil
}

var timeoutFlag = regexp.MustCompile(`(?: test .*?-|-test\.)timeout[= ](\S+)`)

func (a app) readIgnoreFile(name string) (*reports.IgnoreList, error) {
	paths := []string{source.Abs(a.dir, name)}
	if name == "" {
		paths[0] = filepath.Join(a.dir, defaultIgnoreFile)
		if root, err := source.ModuleRoot(a.dir); err == nil {
			paths = append(paths, filepath.Join(root, defaultIgnoreFile))
		}
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err == nil {
			return reports.ParseIgnoreList(source.Short(a.dir, path), text)
		}
		if name != "" || !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return new(reports.IgnoreList), nil
}

// A checker is a run that gathers reports.
type checker struct {
	*probedRun
	pending []inbox.Finding
	set     reports.Set
	printed map[string]bool // the keys of reports
}

func (c *checker) check(ctx context.Context, asJSON bool) error {
	stdout := c.stdout
	if asJSON {
		stdout = c.stderr
	}
	c.printed = map[string]bool{}
	stop := c.followHangs(ctx)
	code, ran, err := c.run(stdout)
	if stop(); err == nil {
		err = c.gather(ctx, true)
	}
	if err != nil {
		return err
	}
	result := c.set.Result()
	if asJSON {
		if err := result.WriteJSON(c.stdout); err != nil {
			return err
		}
	} else {
		c.print(result.Reports, false)
	}
	if ran {
		c.note(summary(result))
	}
	if code == 0 && len(result.Reports) > 0 {
		return failure
	}
	return code
}

// followHangs prints the reports of stuck waits as they come, since the command may
// then never end.
func (c *checker) followHangs(ctx context.Context) (stop func()) {
	done := make(chan struct{})
	var following sync.WaitGroup
	following.Go(func() {
		for tick, told := time.Tick(250*time.Millisecond), false; ; {
			select {
			case <-done:
				return
			case <-tick:
				_ = c.gather(ctx, false) // the last call reports what still fails
				result := c.set.Result()
				if c.print(result.Reports, true); result.StandardHang && !told {
					told = true
					c.note("a wait for a lock of the standard library is past the limit; -std shows it")
				}
			}
		}
	})
	return func() {
		close(done)
		following.Wait()
	}
}

// gather takes in the new findings. Naming their locks takes processor time from the
// command, so that waits for the end unless one is a hang.
func (c *checker) gather(ctx context.Context, ended bool) error {
	found, err := c.inbox.Findings()
	c.pending = append(c.pending, found...)
	urgent := false
	var stacks [][]locknames.Frame
	for _, f := range c.pending {
		urgent = urgent || reports.IsHang(f.Kind)
		for _, call := range f.Calls {
			stacks = append(stacks, call.Stack)
		}
	}
	if urgent || ended {
		locks := c.names(ctx, stacks)
		for _, f := range c.pending {
			c.set.Add(f, locks[:len(f.Calls)])
			locks = locks[len(f.Calls):]
		}
		c.pending = nil
	}
	return err
}

func (c *checker) print(all []reports.Report, onlyHangs bool) {
	for _, r := range all {
		if !c.printed[r.Key()] && (!onlyHangs || r.IsHang()) {
			c.printed[r.Key()] = true
			put(c.stderr, "\n"+r.Text()+"\n")
		}
	}
}

func summary(r reports.Result) string {
	parts := []string{count(len(r.Reports), "report")}
	if len(r.Reports) == 0 {
		parts[0] = "no reports"
	}
	if r.Ignored > 0 {
		parts = append(parts, fmt.Sprintf("%d accepted by the ignore file", r.Ignored))
	}
	if r.Standard > 0 {
		parts = append(parts, fmt.Sprintf("%d hidden within the standard library (see -std)", r.Standard))
	}
	return strings.Join(parts, "; ")
}
