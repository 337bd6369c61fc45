package instrument

import (
	"cmp"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
)

// What this program does when it is run through a link of a Shim.

// FindShim returns the Shim through which this program was run under that name, if any.
func FindShim(name string) (*Shim, bool) {
	if base := filepath.Base(name); base != "go" && base != execLink {
		return nil, false
	}
	dirs := append([]string{filepath.Dir(name)}, filepath.SplitList(os.Getenv("PATH"))...)
	for _, dir := range dirs {
		if s, err := readJSON[Shim](filepath.Join(dir, shimFile)); err == nil {
			return &s, true
		}
	}
	return nil, false
}

// Run replaces this process by the command that args stand for. It returns only an error.
func (s *Shim) Run(ctx context.Context, args []string, note func(string)) error {
	cmd, err := s.command(ctx, args, note)
	if err == nil {
		err = cmp.Or(cmd.Err, os.Chdir(cmd.Dir))
	}
	if err != nil {
		return err
	}
	cmd.Env = append(cmd.Env, inbox.Env(s.Inbox)) // the caller may have cleared it
	return syscall.Exec(cmd.Path, cmd.Args, cmd.Environ())
}

func (s *Shim) command(ctx context.Context, args []string, note func(string)) (*exec.Cmd, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	if filepath.Base(args[0]) == execLink && len(args) > 1 {
		return s.below(ctx, dir, args[1], args[2:]), nil
	}
	program, err := realGo()
	if err != nil {
		return nil, err
	}
	if args, err = s.undoFallback(args); err != nil {
		return nil, err
	}
	switch command, err := gocmd.ParseCommand(args[1:]); {
	case err == nil && slices.Contains([]string{"test", "run", "build", "install"}, command.Verb):
		return s.watched(ctx, dir, program, command, args, note)
	case command.Verb == "run" && args[1] == "run": // of another module's program, such as gotestsum
		return gocmd.Process(ctx, dir, program, slices.Concat(args[1:2], s.runFlag(), args[2:])...), nil
	case len(args) > 2 && args[1] == "tool" && !strings.HasPrefix(args[2], "-"):
		if tool := toolPath(ctx, dir, program, args[2]); tool != "" {
			return s.below(ctx, dir, tool, args[3:]), nil
		}
	}
	return gocmd.Process(ctx, dir, program, args[1:]...), nil
}

func (s *Shim) below(ctx context.Context, dir, program string, args []string) *exec.Cmd {
	cmd := gocmd.Process(ctx, dir, program, args...)
	cmd.Env = append(cmd.Env, s.Path())
	return cmd
}

// realGo returns the first go in PATH that is no shim's.
func realGo() (string, error) {
	for _, dir := range filepath.SplitList(os.Getenv("PATH")) {
		if _, err := os.Stat(filepath.Join(dir, shimFile)); err != nil && filepath.IsAbs(dir) {
			if path, err := exec.LookPath(filepath.Join(dir, "go")); err == nil {
				return path, nil
			}
		}
	}
	return "", errors.New("there is no go command in PATH")
}

// toolPath builds a tool that go.mod declares. It returns "" for the toolchain's own.
func toolPath(ctx context.Context, dir, program, name string) string {
	tools, err := gocmd.Output(gocmd.Process(ctx, dir, program, "list", "-e", "tool"))
	if err != nil || !slices.ContainsFunc(strings.Fields(string(tools)), func(path string) bool {
		return strings.Contains("/"+path+"/", "/"+name+"/")
	}) {
		return ""
	}
	// The first call may print a temporary path; by the second, the tool is in the build cache.
	for range 2 {
		out, err := gocmd.Output(gocmd.Process(ctx, dir, program, "tool", "-n", name))
		if path := strings.TrimSpace(string(out)); err == nil {
			if _, err := os.Stat(path); err == nil {
				return path
			}
		}
	}
	return ""
}

func (s *Shim) watched(ctx context.Context, dir, program string, command gocmd.Command, args []string, note func(string)) (*exec.Cmd, error) {
	b, err := Load(ctx, dir, program, command)
	if err != nil {
		return nil, err
	}
	if !b.isForUnix() {
		note("a build for " + b.env.GOOS + " is not watched")
		return gocmd.Process(ctx, dir, program, args[1:]...), nil
	}
	return s.Watch(ctx, b, note)
}

// Watch adds the probe to b. It returns the command, which gets signals itself, and all the
// time that it wants.
func (s *Shim) Watch(ctx context.Context, b *Build, note func(string)) (*exec.Cmd, error) {
	temp, err := os.MkdirTemp(s.Inbox, "probe-")
	if err != nil {
		return nil, err
	}
	if err := b.AddProbe(ctx, s.Mode, temp); err != nil {
		return nil, err
	}
	if b.hasOldLibrary(ctx) {
		note("this module's version of the schedsync library is too old for its own locks to be watched; those of sync are")
	}
	var flags []string
	if b.command.Verb == "run" && b.setting("exec") == "" && b.env.GOOS == runtime.GOOS && b.env.GOARCH == runtime.GOARCH {
		flags = s.runFlag()
	}
	return b.Command(context.WithoutCancel(ctx), flags...), writeJSON(filepath.Join(temp, listingFile), b.Listing())
}
