package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/swap"
)

// options holds the flags that all commands have. Its paths are absolute.
type options struct {
	lib  string
	keep []string
}

func (a app) newFlags(command string) (*flag.FlagSet, *options) {
	flags, o := flag.NewFlagSet(command, flag.ContinueOnError), new(options)
	flags.Func("lib", "take the library from the checkout in `DIR` (default: what go.mod says, or else\nthe source that this command was built from)", func(dir string) error {
		o.lib = source.Abs(a.dir, dir)
		return nil
	})
	flags.Func("keep", "leave the file or directory `PATH` as it is; may be repeated", func(path string) error {
		path = source.Abs(a.dir, path)
		target, err := filepath.EvalSymlinks(path)
		o.keep = append(o.keep, path, target)
		return err
	})
	return flags, o
}

// keeps reports whether -keep covers file, or the file that its links lead to.
func (o *options) keeps(file string) bool {
	return slices.ContainsFunc(o.keep, func(path string) bool {
		target, err := filepath.EvalSymlinks(file)
		return source.Within(path, file) || err == nil && source.Within(path, target)
	})
}

// testCommand returns the command that builds the tests of packages from dir.
func testCommand(dir, tags string, packages ...string) (gocmd.Command, error) {
	args := []string{"test", "-C", dir}
	if tags != "" {
		args = append(args, "-tags="+tags)
	}
	return gocmd.ParseCommand(append(args, packages...))
}

// open prepares to run command with the swap made throughout its project.
func (a app) open(ctx context.Context, o *options, command gocmd.Command) (*swap.Session, error) {
	p, err := project.Load(ctx, a.dir, command)
	if err != nil {
		return nil, err
	}
	if p.Covers() {
		return nil, errors.New(`go measures coverage on the files on disk, which still use sync: drop the -cover flags, from GOFLAGS too, or use "schedsync migrate"`)
	}
	if p.Fixes() {
		return nil, errors.New(`go vet -fix would write the fixes for swapped files to temporary copies, and lose them: run it without schedsync, or add -diff to see the fixes`)
	}
	lib, err := p.FindLibrary(ctx, o.lib)
	if err != nil {
		return nil, err
	}
	s, err := swap.Open(ctx, p, lib, a.withoutData(slices.DeleteFunc(p.Files(), o.keeps)))
	if err == nil && s.SkipsVendor {
		a.note(s.VendorAdvice())
	}
	return s, err
}

// withoutData drops the files that are embedded, since go would embed their
// swapped copies. It names those that the swap would have changed.
func (a app) withoutData(files []string) []string {
	embeds := source.Embeds{}
	var names []string
	files = slices.DeleteFunc(files, func(file string) bool {
		if !embeds.Has(file) {
			return false
		}
		if src, err := os.ReadFile(file); err == nil && !bytes.Equal(imports.Swap(src), src) {
			names = append(names, source.Short(a.dir, file))
		}
		return true
	})
	if len(names) > 0 {
		a.note("not swapped, as go:embed makes them data: " + strings.Join(names, ", "))
	}
	return files
}
