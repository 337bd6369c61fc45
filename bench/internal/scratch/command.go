package scratch

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A Command is a process to start.
type Command struct {
	Dir  string   // empty for the current directory
	Env  []string // added to the inherited variables
	Args []string // the program comes first
}

// Go returns a go command that runs in dir, outside any workspace.
func Go(dir string, args ...string) Command {
	return Command{dir, []string{"GOWORK=off"}, append([]string{"go"}, args...)}
}

// Under returns c as the command of a subcommand of schedsync, such as check.
func (c Command) Under(schedsync, subcommand string, flags ...string) Command {
	c.Args = slices.Concat([]string{schedsync, subcommand}, flags, []string{"--"}, c.Args)
	return c
}

// An Outcome is what a process left behind.
type Outcome struct {
	Stdout, Stderr []byte
	Elapsed        time.Duration
	Status         int
	TimedOut       bool
}

// Patience is a time limit that only a command that hangs should reach.
const Patience = 30 * time.Minute

// Run runs c until it ends, or for at most timeout. An exit status is no error.
func (c Command) Run(ctx context.Context, timeout time.Duration) (Outcome, error) {
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, c.Args[0], c.Args[1:]...)
	cmd.Dir = c.Dir
	cmd.Env = append(cmd.Environ(), c.Env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Cancel = func() error {
		if ctx.Err() != nil {
			return cmd.Process.Signal(os.Interrupt) // so that it can clean up
		}
		return cmd.Process.Signal(syscall.SIGTERM) // check passes it on, and then prints its reports
	}
	cmd.WaitDelay = 15 * time.Second

	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return Outcome{}, ctx.Err()
	case cmd.ProcessState == nil:
		return Outcome{}, err
	}
	return Outcome{stdout.Bytes(), stderr.Bytes(), elapsed, cmd.ProcessState.ExitCode(), limited.Err() != nil}, nil
}

// Output runs a command that must succeed, and returns its standard output without
// the white space around it.
func (c Command) Output(ctx context.Context) (string, error) {
	out, err := c.Run(ctx, Patience)
	if err == nil && out.Status != 0 {
		err = c.Failure(out)
	}
	return string(bytes.TrimSpace(out.Stdout)), err
}

// Failure returns the error of a run of c that failed. It quotes the end of each stream.
func (c Command) Failure(out Outcome) error {
	return fmt.Errorf("%s: exit status %d\n%s%s", strings.Join(c.Args, " "), out.Status, tail(out.Stdout), tail(out.Stderr))
}

func tail(stream []byte) []byte {
	const most = 30
	lines := slices.Collect(bytes.Lines(stream))
	if len(lines) <= most {
		return stream
	}
	return fmt.Appendf(nil, "(%d lines left out)\n%s", len(lines)-most, slices.Concat(lines[len(lines)-most:]...))
}
