// Package scratch serves the benchmarks that run other programs. It gives them a
// temporary directory, a build of the schedsync command, and copies of published modules.
package scratch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
)

// Run calls f with a temporary directory, which it then removes. An interrupt cancels
// the context instead of ending the process.
func Run(f func(ctx context.Context, temp string) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	temp, err := os.MkdirTemp("", "schedsync-bench")
	if err != nil {
		return err
	}
	return errors.Join(f(ctx, temp), os.RemoveAll(temp))
}

// Checkout returns the root of the checkout that the current directory is in.
func Checkout(ctx context.Context) (string, error) {
	dir, err := Go("", "list", "-m", "-f", "{{.Dir}}", "github.com/schedsync-go/schedsync").Output(ctx)
	if err != nil {
		return "", fmt.Errorf("run this in a checkout of schedsync: %w", err)
	}
	return dir, nil
}

// BuildSchedsync builds the checkout's command into dir, and returns its path.
func BuildSchedsync(ctx context.Context, dir string) (string, error) {
	checkout, err := Checkout(ctx)
	if err != nil {
		return "", err
	}
	binary := filepath.Join(dir, "schedsync.exe")
	_, err = Go(checkout, "build", "-o", binary, "./cmd/schedsync").Output(ctx)
	return binary, err
}

// CopyModule makes the new directory dir a writable copy of a published module, or on
// an error leaves it absent. The module is "path@version", or just a path for the version
// that the current directory's go.mod requires.
func CopyModule(ctx context.Context, dir, module string) (err error) {
	if err := os.MkdirAll(filepath.Dir(dir), 0o750); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(dir), "partial")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(partial)) }()

	download := Go("", "mod", "download", "-json", module)
	if strings.Contains(module, "@") {
		download.Dir = partial // outside the current module, so its go.sum is left alone
	}
	printed, err := download.Output(ctx)
	if err != nil {
		return err
	}
	var cached struct{ Dir, GoMod string }
	if err := json.Unmarshal([]byte(printed), &cached); err != nil {
		return err
	}
	if err := os.CopyFS(partial, os.DirFS(cached.Dir)); err != nil {
		return err
	}
	if err := supply(filepath.Join(partial, "go.mod"), cached.GoMod); err != nil {
		return err
	}
	return os.Rename(partial, dir)
}

// supply gives a module that was published without go.mod the one that go made up for it.
func supply(goMod, madeUp string) error {
	if _, err := os.Stat(goMod); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := os.ReadFile(madeUp)
	if err != nil {
		return err
	}
	return os.WriteFile(goMod, text, 0o600)
}
