// Package instrument runs a go command so that what it builds has the probe in it.
package instrument

import (
	"context"
	"debug/buildinfo"
	"fmt"
	"go/version"
	"hash/crc32"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// A Build is a go command and its surroundings.
type Build struct {
	program, dir string
	command      gocmd.Command
	env          struct{ GOROOT, GOVERSION, GOFLAGS, GOMODCACHE, GOOS, GOARCH, GOMOD, GOWORK, GOENV string }
	overlay      gocmd.Overlay // the user's

	root        string // GOROOT, or a link to it
	overlayFile string // the user's and the probe's
}

// Load learns how program, the go command, would run from dir.
func Load(ctx context.Context, dir, program string, command gocmd.Command) (*Build, error) {
	b := &Build{program: program, dir: source.Abs(dir, command.Dir())}
	if _, err := os.Stat(b.dir); err != nil {
		return nil, err
	}
	err := gocmd.Decode(gocmd.Process(ctx, b.dir, program, "env", "-json", "GOROOT", "GOVERSION", "GOFLAGS", "GOMODCACHE", "GOOS", "GOARCH", "GOMOD", "GOWORK", "GOENV"), &b.env)
	if err != nil {
		return nil, err
	}
	b.command, b.root = command.WithTag(probe.Tags, b.env.GOFLAGS), b.env.GOROOT
	b.overlayFile = b.setting("overlay")
	b.overlay, err = gocmd.ReadOverlay(b.dir, b.overlayFile)
	return b, err
}

func (b *Build) setting(name string) string { return b.command.Setting(name, b.env.GOFLAGS) }

// AddProbe writes the probe into temp, and makes sure that it compiles.
func (b *Build) AddProbe(ctx context.Context, mode probe.Mode, temp string) error {
	if err := b.writeProbe(mode, temp); err != nil {
		return err
	}
	// If the user's flags are at fault, the command itself will say so.
	_, err := b.output(ctx, "build", append(slices.Clone(b.command.Build), "sync")...)
	if err != nil && strings.Contains(err.Error(), "# ") {
		return b.cannotAdapt(err)
	}
	return ctx.Err()
}

func (b *Build) isForUnix() bool {
	return !slices.Contains([]string{"windows", "plan9", "js", "wasip1"}, b.env.GOOS)
}

func (b *Build) writeProbe(mode probe.Mode, temp string) error {
	if !b.isForUnix() {
		return fmt.Errorf("cannot watch a program for %s: it must be for Linux, macOS or another Unix", b.env.GOOS)
	}
	if have, _, _ := strings.Cut(b.env.GOVERSION, " "); version.IsValid(have) && version.Compare(version.Lang(have), "go1.26") < 0 {
		return b.cannotAdapt(fmt.Errorf("%s is too old", have))
	}
	for pattern := range strings.SplitSeq(b.setting("coverpkg"), ",") {
		if first, _, _ := strings.Cut(pattern, "/"); slices.Contains([]string{"all", "std", "...", "sync", "runtime", "internal"}, first) {
			return fmt.Errorf("-coverpkg=%s takes in packages of the standard library that schedsync must edit: name your own, as with -coverpkg=./...", pattern) //nolint:revive,staticcheck // the dots are a pattern
		}
	}
	files, err := probe.Sources(b.env.GOROOT, mode)
	if err != nil {
		return b.cannotAdapt(err)
	}
	if b.env.GOMODCACHE != "" && source.Within(b.env.GOMODCACHE, b.env.GOROOT) {
		if b.root, err = linkTo(b.env.GOROOT, temp); err != nil {
			return err
		}
	}
	return b.writeOverlay(files, temp)
}

func (b *Build) cannotAdapt(why error) error {
	return fmt.Errorf("cannot adapt package sync of %s, so nothing was run: %w\n"+
		"Go 1.26 and 1.27 work. Choose one, as with GOTOOLCHAIN=go1.26.8, or get a newer schedsync", b.env.GOVERSION, why)
}

func (b *Build) writeOverlay(files map[string][]byte, temp string) error {
	replace := maps.Clone(b.overlay)
	for name, text := range files {
		if original := filepath.Join(b.env.GOROOT, "src", name); b.overlay[original] != "" {
			return fmt.Errorf("your -overlay replaces %s, which schedsync must replace too", original)
		}
		path := filepath.Join(temp, strings.ReplaceAll(name, "/", "-"))
		if err := writeAged(path, text); err != nil {
			return err
		}
		replace[filepath.Join(b.root, "src", name)] = path
	}
	data, err := replace.Encode()
	if err != nil {
		return err
	}
	b.overlayFile = filepath.Join(temp, "overlay.json")
	return os.WriteFile(b.overlayFile, data, 0o600)
}

// writeAged gives a file a time in the past that follows from its text. Early releases of Go 1.26
// find no package in a directory of GOROOT whose files are all new, and the go command's index
// takes a file for the same if its size and time are.
func writeAged(path string, text []byte) error {
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return err
	}
	age := time.Unix(1e9+int64(crc32.ChecksumIEEE(text)>>4), 0)
	return os.Chtimes(path, age, age)
}

// goCommand returns "go verb args..." with the user's module flags, and the overlay.
func (b *Build) goCommand(ctx context.Context, verb string, args ...string) *exec.Cmd {
	flags := []string{verb, "-overlay=" + b.overlayFile}
	for _, name := range []string{"mod", "modfile"} {
		if value := b.setting(name); value != "" {
			flags = append(flags, "-"+name+"="+value)
		}
	}
	if b.root == b.env.GOROOT {
		return gocmd.Process(ctx, b.dir, b.program, append(flags, args...)...)
	}
	// Another go would switch to this toolchain, and set GOROOT to its real path.
	cmd := gocmd.Process(ctx, b.dir, filepath.Join(b.root, "bin", "go"), append(flags, args...)...)
	cmd.Env = append(cmd.Env, "GOROOT="+b.root)
	return cmd
}

// output runs a go command that is not the user's.
func (b *Build) output(ctx context.Context, verb string, args ...string) ([]byte, error) {
	cmd := b.goCommand(ctx, verb, args...)
	cmd.Env = append(cmd.Env, gocmd.Inherited(b.env.GOFLAGS))
	return gocmd.Output(cmd)
}

// Command returns the user's command. A test that it runs is never taken from the cache,
// as only a run reports. The flags go before the user's, which so win.
func (b *Build) Command(ctx context.Context, flags ...string) *exec.Cmd {
	args := slices.Concat(flags, b.command.Args)
	if b.command.Verb == "test" && b.setting("count") == "" {
		args = append([]string{"-count=1"}, args...) // the user's own comes later, and wins
	}
	return b.goCommand(ctx, b.command.Verb, args...)
}

// hasOldLibrary reports whether the module uses a version of the library that cannot
// report to the probe.
func (b *Build) hasOldLibrary(ctx context.Context) bool {
	out, err := b.output(ctx, "list", "-m", "-e", "-f={{.Dir}}", imports.Library)
	dirs := []string{strings.TrimSpace(string(out))}
	if err != nil || dirs[0] == "" { // as for a vendored one
		dirs = nil
		for _, file := range []string{b.env.GOWORK, b.env.GOMOD} {
			if filepath.IsAbs(file) {
				dirs = append(dirs, filepath.Join(filepath.Dir(file), "vendor", imports.Library))
			}
		}
	}
	for _, dir := range dirs {
		if _, err := os.Stat(filepath.Join(dir, "internal", "rt")); err == nil {
			_, err = os.Stat(filepath.Join(dir, "internal", "rt", "probe_unsafe.go"))
			return err != nil
		}
	}
	return false
}

// HasProbe reports whether the file is a program that was built with the probe.
func HasProbe(path string) bool {
	info, err := buildinfo.ReadFile(path)
	return err == nil && slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool {
		return s.Key == "-tags" && strings.Contains(s.Value, probe.Tags)
	})
}
