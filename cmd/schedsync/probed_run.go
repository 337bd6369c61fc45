package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/instrument"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
)

// A probedRun is one run of a command under check or profile.
type probedRun struct {
	app
	name  string // check or profile
	mode  probe.Mode
	inbox inbox.Inbox // its directory also holds the probe, and close removes it

	cmd        *exec.Cmd
	prebuilt   bool // cmd is not go, but a program that was built with the probe
	buildsOnly bool

	build    *instrument.Build // nil if prebuilt
	resolver *locknames.Resolver
}

var goProgram = regexp.MustCompile(`^go(tip|1\.[0-9a-z.]+)?(\.exe)?$`)

// newProbedRun prepares to run args. The caller must close the result.
func (a app) newProbedRun(ctx context.Context, flags *flag.FlagSet, mode probe.Mode, args []string) (*probedRun, error) {
	w := &probedRun{app: a, name: flags.Name(), mode: mode}
	if len(args) == 0 {
		return nil, a.misuse(flags, fmt.Sprintf("%s runs a go command, as in: schedsync %[1]s -- go test ./...", w.name))
	}
	w.prebuilt = !goProgram.MatchString(filepath.Base(args[0]))
	command, err := parseWatched(args[1:])
	if err != nil && !w.prebuilt {
		return nil, a.misuse(flags, err.Error())
	}
	if w.inbox.Dir, err = gocmd.MakeTemp(); err != nil {
		return nil, err
	}
	if w.prebuilt {
		w.cmd = gocmd.Process(context.WithoutCancel(ctx), a.dir, args[0], args[1:]...)
	} else if err := w.addProbe(ctx, args[0], command); err != nil {
		w.close()
		return nil, err
	}
	w.cmd.Env = append(w.cmd.Env, w.inbox.Env())
	return w, nil
}

func parseWatched(args []string) (gocmd.Command, error) {
	command, err := gocmd.ParseCommand(args)
	if !slices.Contains([]string{"test", "run", "build"}, command.Verb) {
		err = errors.New("the command must be one of: go test, go run, go build")
	}
	return command, err
}

func (w *probedRun) addProbe(ctx context.Context, program string, command gocmd.Command) (err error) {
	if w.build, err = instrument.Load(ctx, w.dir, program, command); err != nil {
		return err
	}
	if err := w.build.AddProbe(ctx, w.mode, w.inbox.Dir); err != nil {
		return err
	}
	if w.build.HasOldLibrary(ctx) {
		w.note("this module's version of the schedsync library is too old for its own locks to be watched; those of sync are")
	}
	// The command gets the signals themselves, and all the time it wants.
	w.cmd = w.build.Command(context.WithoutCancel(ctx))
	w.buildsOnly = command.Verb == "build" || command.Verb == "test" && slices.Contains(command.Args, "-c")
	return nil
}

func (w *probedRun) close() {
	_ = os.RemoveAll(w.inbox.Dir) // whatever stays is the system's to clear
}

// run runs the command, and reports whether it has started any watched process.
func (w *probedRun) run(stdout io.Writer) (code exitCode, ran bool, err error) {
	w.cmd.Stdin, w.cmd.Stdout, w.cmd.Stderr = w.stdin, stdout, w.stderr
	leadGroup(w.cmd)
	if code, err = supervise(w.cmd, w.signals); err != nil {
		return 0, false, err
	}
	processes, err := w.inbox.Processes(w.mode)
	switch {
	case err != nil || processes > 0:
	case w.prebuilt:
		err = fmt.Errorf("nothing was watched: %s must run a program from \"schedsync %s -- go build\"", w.cmd.Args[0], w.name)
	case code != 0: // it has said why
	case w.buildsOnly:
		w.note(fmt.Sprintf("the program is built to be watched. Run it with: schedsync %s -- ./PROGRAM", w.name))
	default:
		w.note("nothing was watched: the command ran no program that uses package sync")
	}
	return code, processes > 0, err
}

// names returns the lock that each stack asks for. It works after an interrupt too.
func (w *probedRun) names(ctx context.Context, stacks [][]locknames.Frame) []locknames.Lock {
	if len(stacks) == 0 {
		return nil
	}
	if w.resolver == nil {
		var err error
		w.resolver, err = w.newResolver(context.WithoutCancel(ctx))
		if err != nil {
			w.note("locks are named after their callers, as the source was not found: " + err.Error())
		}
	}
	return w.resolver.Names(stacks)
}

// newResolver looks for a prebuilt program's source in the current module. With an error,
// it still returns a Resolver.
func (w *probedRun) newResolver(ctx context.Context) (*locknames.Resolver, error) {
	if w.prebuilt {
		var err error
		if w.build, err = instrument.Load(ctx, w.dir, "go", gocmd.Command{Packages: []string{"./..."}}); err != nil {
			r, _ := locknames.New(io.MultiReader(), os.ReadFile) // cannot fail
			return r, err
		}
	}
	return w.build.Resolver(ctx)
}
