package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/live"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

const profileHelp = `Usage: schedsync profile [flags] -- go test|run|build [arguments]
       schedsync profile [flags] -- PROGRAM [arguments]

PROGRAM is one that was built so, or one that runs go commands, such as make.

Profile runs the command, and ranks all locks by the time spent waiting for
them: yours, your dependencies' and the standard library's. It names the holds
that caused the waiting. It also reports if you interrupt the command; a signal
after that has ended stops the report. It changes no files but those of -html
and -pprof, and exits with the command's status.

Each row ends in advice. The "swap" is the change of your module's imports from
sync to schedsync, which "schedsync compare" measures.
`

func (a app) profileLocks(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("profile", flag.ContinueOnError)
	var p profiler
	flags.StringVar(&p.pageFile, "html", "", "also write a page with histograms and flame graphs to `FILE`")
	address := flags.String("http", "", "serve that page while the command runs, at `ADDR`, such as :8080; without a\nhost, only this machine can connect")
	flags.BoolVar(&p.asJSON, "json", false, "print the report as JSON on standard output, and the command's own output on\nstandard error")
	flags.StringVar(&p.pprofFile, "pprof", "", "also write a profile for \"go tool pprof\" to `FILE`")
	flags.IntVar(&p.top, "top", 15, "print the first `N` locks; 0 prints all")
	args, err := a.parse(flags, profileHelp, args, false)
	if err != nil {
		return err
	}
	if p.top < 0 {
		return a.misuse(flags, "-top must not be negative")
	}
	if err := cmp.Or(a.resolveOutput("html", &p.pageFile), a.resolveOutput("pprof", &p.pprofFile)); err != nil {
		return err
	}
	if p.pageFile != "" && p.pageFile == p.pprofFile {
		return a.misuse(flags, "-html and -pprof name the same file")
	}
	if *address != "" {
		if p.server, err = live.Listen(*address); err != nil {
			return fmt.Errorf("-http: %w", err)
		}
		defer p.server.Close()
	}
	if p.probedRun, err = a.newProbedRun(ctx, flags, probe.Profile, layout.Settings{}, args); err != nil {
		return err
	}
	defer p.close()
	p.title = strings.Join(args, " ")
	return p.profile(ctx)
}

// resolveOutput makes the file of a flag absolute, if there is one, and checks that it can be written.
func (a app) resolveOutput(flagName string, path *string) error {
	if *path == "" {
		return nil
	}
	*path = source.Abs(a.dir, *path)
	if err := checkWritable(*path); err != nil {
		return fmt.Errorf("-%s: %w", flagName, err)
	}
	return nil
}

// checkWritable finds out now what would otherwise cost the user a whole run.
func checkWritable(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if os.IsNotExist(err) {
		if f, err = os.CreateTemp(filepath.Dir(path), ".schedsync-"); err != nil {
			return fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), err)
		}
		defer func() { _ = os.Remove(f.Name()) }() // it is empty
	}
	if err != nil {
		return err
	}
	return f.Close()
}
