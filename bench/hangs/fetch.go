package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

func fetchModules(ctx context.Context, o options) error {
	selected, err := selectModules(o)
	if err != nil {
		return err
	}
	for _, m := range selected {
		dir, err := m.fetch(ctx)
		if err != nil {
			return fmt.Errorf("fetching %v: %w", m, err)
		}
		log.Printf("%v is in %s", m, dir)
	}
	return nil
}

// fetch returns the directory of m's package in a writable copy of m, and
// downloads what its tests import.
func (m module) fetch(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	root := filepath.Join(cache, "schedsync", "hangs", m.name+"-"+m.version)
	if _, err := os.Stat(root); err != nil {
		if err := scratch.CopyModule(ctx, root, m.path+"@"+m.version); err != nil {
			return "", err
		}
	}
	// With -mod=mod, go completes a go.mod or go.sum that was published incomplete.
	dir := filepath.Join(root, m.pkg)
	_, err = scratch.Go(dir, "list", "-mod=mod", "-deps", "-test").Output(ctx)
	return dir, err
}
