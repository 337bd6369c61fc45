package main

import (
	"context"
	"fmt"
	"log"
	"path/filepath"
	"strconv"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// The sides are the two builds of the benchmarks.
const standard, swapped = 0, 1

var sideNames = [...]string{standard: "sync", swapped: "schedsync"}

// build compiles the benchmarks, and returns the binaries by side.
func (w workshop) build(ctx context.Context) (binaries [2]string, err error) {
	checkout, err := scratch.Checkout(ctx)
	if err != nil {
		return binaries, err
	}
	here := filepath.Join(checkout, "bench", "published")
	workspace, err := w.makeWorkspace(ctx, here)
	if err != nil {
		return binaries, fmt.Errorf("making the workspace: %w", err)
	}
	for side, name := range sideNames {
		log.Printf("building with %s", name)
		binaries[side] = filepath.Join(w.temp, name+".test.exe")
		// With -trimpath, the build cache serves a workspace in another directory. A brief
		// run does better to share what "go test" has compiled here.
		c := scratch.Go(here, "test", "-c", "-vet=off", "-trimpath="+strconv.FormatBool(!w.brief), "-tags="+w.tags, "-o", binaries[side], ".")
		if side == swapped {
			c = c.Under(w.tool, "try", "-lib", checkout)
		}
		if side == swapped || !w.brief {
			c.Env = workspace
		}
		if _, err := c.Output(ctx); err != nil {
			return binaries, err
		}
	}
	return binaries, nil
}

// makeWorkspace makes a workspace of here and a copy of each subject, and returns
// the variables that select it.
func (w workshop) makeWorkspace(ctx context.Context, here string) (env []string, err error) {
	c := scratch.Command{Env: []string{"GOWORK=" + filepath.Join(w.temp, "go.work")}, Args: []string{"go", "work", "init", here}}
	for _, s := range subjects {
		dir, err := w.copyOf(ctx, s)
		if err != nil {
			return nil, err
		}
		c.Args = append(c.Args, dir)
	}
	_, err = c.Output(ctx)
	return c.Env, err
}

// copyOf returns the directory of a new copy of s.
func (w workshop) copyOf(ctx context.Context, s subject) (string, error) {
	dir := filepath.Join(w.temp, s.benchmark)
	return dir, scratch.CopyModule(ctx, dir, s.module)
}
