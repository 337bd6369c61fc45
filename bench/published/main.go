// Published measures five published caches and stores with sync and with
// schedsync. Run it in its own directory, on an idle machine:
//
//	go run .                             # under a minute
//	go run . -bench BuntDB -count 9      # any flags of "schedsync compare"
//
// It copies the modules, at the versions in go.mod, into a temporary workspace.
// There "schedsync compare" swaps their import of sync, runs this package's
// benchmarks on both sides in turn, and prints each ratio with its spread and
// the geometric mean. The modules' own dependencies keep sync.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
)

var modules = []string{
	"github.com/hashicorp/golang-lru/v2",
	"github.com/jellydator/ttlcache/v3",
	"github.com/orcaman/concurrent-map/v2",
	"github.com/patrickmn/go-cache",
	"github.com/tidwall/buntdb",
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "published:", err)
		os.Exit(1)
	}
}

func run(flags []string) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	here, err := os.Getwd()
	if err != nil {
		return err
	}
	checkout := filepath.Join(here, "..", "..")
	if _, err := os.Stat(filepath.Join(checkout, "bench", "published")); err != nil {
		return fmt.Errorf("run this in bench/published: %w", err)
	}
	temp, err := os.MkdirTemp("", "published")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(temp)) }()

	workInit := []string{"work", "init", here}
	for i, module := range modules {
		dir := filepath.Join(temp, strconv.Itoa(i))
		if err := copyModule(ctx, dir, module); err != nil {
			return fmt.Errorf("copying %s: %w", module, err)
		}
		workInit = append(workInit, dir)
	}
	work := filepath.Join(temp, "go.work")
	if err := command(ctx, work, "go", workInit...).Run(); err != nil {
		return fmt.Errorf("making the workspace: %w", err)
	}
	tool := filepath.Join(temp, "schedsync.exe")
	if err := command(ctx, "off", "go", "build", "-C", checkout, "-o", tool, "./cmd/schedsync").Run(); err != nil {
		return fmt.Errorf("building schedsync: %w", err)
	}
	defaults := []string{"compare", "-lib", checkout, "-benchtime", "250ms"}
	compare := command(ctx, work, tool, slices.Concat(defaults, flags)...)
	compare.Stdout = os.Stdout
	return compare.Run()
}

// copyModule makes dir a writable copy of the required version of module.
func copyModule(ctx context.Context, dir, module string) error {
	out, runErr := command(ctx, "off", "go", "mod", "download", "-json", module).Output()
	var cached struct{ Dir, GoMod, Error string }
	if err := json.Unmarshal(out, &cached); cached.Error != "" {
		return errors.New(cached.Error)
	} else if err = errors.Join(runErr, err); err != nil {
		return err
	}
	if err := os.CopyFS(dir, os.DirFS(cached.Dir)); err != nil {
		return err
	}
	// A module published without go.mod gets the one that go makes up for it.
	goMod := filepath.Join(dir, "go.mod")
	if _, err := os.Stat(goMod); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := os.ReadFile(cached.GoMod)
	if err != nil {
		return err
	}
	return os.WriteFile(goMod, text, 0o600)
}

// command prepares a process with GOWORK set to work. Cancelling interrupts it,
// so that it can clean up and print what it has.
func command(ctx context.Context, work, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(os.Environ(), "GOWORK="+work)
	cmd.Stderr = os.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	return cmd
}
