// Package gocmd takes a go command line apart, with its GOFLAGS and its overlay, and runs go commands.
package gocmd

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// Process returns a command that runs in dir, and is interrupted if ctx ends so
// that it can clean up.
func Process(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.Env = cmd.Environ()
	cmd.WaitDelay = 5 * time.Second
	cmd.Cancel = func() error {
		if cmd.Process.Signal(os.Interrupt) != nil { // as on Windows
			return cmd.Process.Kill()
		}
		return nil
	}
	return cmd
}

// Output runs cmd. If that fails, the error is what it wrote to standard error.
func Output(cmd *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if text := strings.TrimSpace(stderr.String()); err != nil && text != "" {
		err = errors.New(text)
	}
	return out, err
}

// Decode runs cmd, which prints JSON.
func Decode[T any](cmd *exec.Cmd, into *T) error {
	out, err := Output(cmd)
	if err != nil {
		return err
	}
	return json.Unmarshal(out, into)
}

// MakeTemp returns the absolute path of a new temporary directory.
func MakeTemp() (string, error) {
	temp, err := os.MkdirTemp("", "schedsync-")
	if err != nil {
		return "", err
	}
	abs, err := filepath.Abs(temp)
	if err != nil {
		return "", errors.Join(err, os.Remove(temp))
	}
	return abs, nil
}
