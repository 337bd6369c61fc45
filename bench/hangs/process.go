package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A command is a process to start.
type command struct {
	dir  string
	env  []string // added to the inherited variables
	args []string // the program comes first
}

func goCommand(dir string, args ...string) command {
	return command{dir, []string{"GOWORK=off"}, append([]string{"go"}, args...)}
}

// underCheck returns c as the command of "schedsync check".
func (c command) underCheck(schedsync string, flags ...string) command {
	c.args = slices.Concat([]string{schedsync, "check"}, flags, []string{"--"}, c.args)
	return c
}

// An outcome is what a process left behind.
type outcome struct {
	stdout, stderr []byte
	elapsed        time.Duration
	status         int
	timedOut       bool
}

// run runs c until it ends, or for at most timeout. An exit status is no error.
func (c command) run(ctx context.Context, timeout time.Duration) (outcome, error) {
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, c.args[0], c.args[1:]...)
	cmd.Dir = c.dir
	cmd.Env = append(cmd.Environ(), c.env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	// Check passes the signal on, and then prints its reports.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 15 * time.Second

	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	switch {
	case ctx.Err() != nil:
		return outcome{}, ctx.Err()
	case cmd.ProcessState == nil:
		return outcome{}, err
	}
	return outcome{stdout.Bytes(), stderr.Bytes(), elapsed, cmd.ProcessState.ExitCode(), limited.Err() != nil}, nil
}

// output runs a step of preparation, which must succeed.
func (c command) output(ctx context.Context) (string, error) {
	out, err := c.run(ctx, 30*time.Minute)
	if err == nil && out.status != 0 {
		err = fmt.Errorf("%s: exit status %d\n%s%s", strings.Join(c.args, " "), out.status, out.stdout, out.stderr)
	}
	return strings.TrimSpace(string(out.stdout)), err
}

// save writes the two streams to files in dir, unless dir is empty.
func (o outcome) save(dir string, subject, tool fmt.Stringer, run int) error {
	if dir == "" {
		return nil
	}
	stem := filepath.Join(dir, fmt.Sprintf("%v.%v.%d", subject, tool, run+1))
	return errors.Join(os.WriteFile(stem+".stdout", o.stdout, 0o600), os.WriteFile(stem+".stderr", o.stderr, 0o600))
}
