package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/instrument"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A probedRun is one run of a command under check or profile.
type probedRun struct {
	app
	name  string          // check or profile
	shim  instrument.Shim // its Inbox also holds the probe, and close removes it
	inbox *inbox.Inbox

	cmd        *exec.Cmd
	buildsOnly bool
	// wrapper says that cmd is no go command that is watched itself. It is a program that was built
	// with the probe, or one that runs go commands.
	wrapper bool
	here    func() (*instrument.Build, error) // for those: the packages below the current directory

	resolver          *locknames.Resolver
	listings, modules int // how many it knows
}

var goProgram = regexp.MustCompile(`^go(tip|1\.[0-9a-z.]+)?(\.exe)?$`)

// newProbedRun prepares to run args. The caller must close the result.
func (a app) newProbedRun(ctx context.Context, flags *flag.FlagSet, mode probe.Mode, settings layout.Settings, args []string) (*probedRun, error) {
	w := &probedRun{app: a, name: flags.Name(), shim: instrument.Shim{Mode: mode}}
	if len(args) == 0 {
		return nil, a.misuse(flags, fmt.Sprintf("%s runs a go command, as in: schedsync %[1]s -- go test ./...", w.name))
	}
	command, err := parseWatched(args[1:])
	runsTool := args[0] == "go" && len(args) > 2 && (args[1] == "tool" || args[1] == "run" && err != nil)
	w.wrapper = runsTool || !goProgram.MatchString(filepath.Base(args[0]))
	if err != nil && !w.wrapper {
		return nil, a.misuse(flags, err.Error())
	}
	if info, err := os.Stat(source.Abs(a.dir, args[0])); err == nil && info.IsDir() && filepath.Base(args[0]) != args[0] {
		return nil, a.misuse(flags, args[0]+` is a directory, not a program. For a package, put "go run" or "go test" before it`)
	}
	if w.shim.Inbox, err = gocmd.MakeTemp(); err != nil {
		return nil, err
	}
	if runsTool {
		args = append([]string{w.shim.Go()}, args[1:]...)
	}
	if w.inbox, err = inbox.New(w.shim.Inbox, settings); err == nil && w.wrapper {
		w.wrap(ctx, args)
	} else if err == nil {
		err = w.addProbe(ctx, args[0], command)
	}
	if err == nil {
		err = w.shim.Install()
	}
	if err != nil {
		w.close()
		return nil, err
	}
	w.cmd.Env = append(w.cmd.Env, inbox.Env(w.shim.Inbox))
	return w, nil
}

func parseWatched(args []string) (gocmd.Command, error) {
	command, err := gocmd.ParseCommand(args)
	if !slices.Contains([]string{"test", "run", "build"}, command.Verb) {
		err = errors.New("the command must be one of: go test, go run, go build")
	}
	return command, err
}

func (w *probedRun) addProbe(ctx context.Context, program string, command gocmd.Command) error {
	build, err := instrument.Load(ctx, w.dir, program, command)
	if err == nil {
		w.cmd, err = w.shim.Watch(ctx, build, w.note)
	}
	w.buildsOnly = command.Verb == "build" || command.Verb == "test" && slices.Contains(command.Args, "-c")
	return err
}

// wrap prepares a wrapper, which may well run where there is no go command.
func (w *probedRun) wrap(ctx context.Context, args []string) {
	w.cmd = gocmd.Process(context.WithoutCancel(ctx), w.dir, args[0], args[1:]...)
	w.here = sync.OnceValues(func() (*instrument.Build, error) {
		return instrument.Load(context.WithoutCancel(ctx), w.dir, "go", gocmd.Command{Packages: []string{"./..."}})
	})
	if instrument.HasProbe(source.Abs(w.dir, w.cmd.Path)) {
		return
	}
	w.cmd.Env = append(w.cmd.Env, w.shim.Path())
	if build, err := w.here(); err == nil {
		w.cmd.Env = append(w.cmd.Env, w.shim.Fallback(build)...)
	}
}

func (w *probedRun) close() {
	_ = os.RemoveAll(w.shim.Inbox) // whatever stays is the system's to clear
}

// run runs the command, and reports whether it has started any watched process.
func (w *probedRun) run(stdout io.Writer) (code exitCode, ran bool, err error) {
	w.cmd.Stdin, w.cmd.Stdout, w.cmd.Stderr = w.stdin, stdout, w.stderr
	leadGroup(w.cmd)
	if code, err = supervise(w.cmd, w.signals); err != nil {
		return 0, false, err
	}
	board, err := w.inbox.Board()
	ran = w.shim.Mode == probe.Check && board.Checked > 0 || w.shim.Mode == probe.Profile && board.Profiled > 0
	switch {
	case err != nil || ran:
	case len(w.shim.Listings()) == 0:
		w.note(fmt.Sprintf("nothing was watched: %s must run go test or go run, or a program from \"schedsync %s -- go build\"",
			finding.Printable(w.cmd.Args[0]), w.name))
		err = cmp.Or(code, failure)
	case code != 0: // it has said why
	case w.buildsOnly:
		w.note(fmt.Sprintf("the program is built to be watched. Run it with: schedsync %s -- ./PROGRAM", w.name))
	default:
		w.note("nothing was watched: the command ran no program that uses package sync")
	}
	return code, ran, err
}

// source returns what knows the source of all that has been built so far. It works after an
// interrupt too.
func (w *probedRun) source(ctx context.Context) *locknames.Resolver {
	listings := w.shim.Listings()
	if w.wrapper {
		if build, err := w.here(); err == nil {
			listings = append(listings, build.Listing())
		}
	}
	debug.SetGCPercent(400) // nearly all that type-checking allocates stays in use
	if w.resolver == nil || len(listings) > w.listings {
		var err error
		if w.resolver, err = instrument.Resolver(context.WithoutCancel(ctx), listings); err != nil {
			w.note("locks are named after their callers, as the source was not found: " + err.Error())
		}
		w.listings, w.modules = len(listings), 0
	}
	for ; w.modules < len(w.inbox.Modules()); w.modules++ {
		w.resolver.AddModules(w.inbox.Modules()[w.modules])
	}
	return w.resolver
}
