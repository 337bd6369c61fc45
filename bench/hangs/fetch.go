package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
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
		if err := m.copyTo(ctx, root); err != nil {
			return "", err
		}
	}
	// With -mod=mod, go completes a go.mod or go.sum that was published incomplete.
	dir := filepath.Join(root, m.pkg)
	_, err = goCommand(dir, "list", "-mod=mod", "-deps", "-test").output(ctx)
	return dir, err
}

// copyTo makes root a whole copy of m, or leaves it absent.
func (m module) copyTo(ctx context.Context, root string) (err error) {
	if err := os.MkdirAll(filepath.Dir(root), 0o750); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(root), "partial")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(partial)) }()

	// Outside the bench module, the download leaves its go.sum alone.
	printed, err := goCommand(partial, "mod", "download", "-json", m.path+"@"+m.version).output(ctx)
	if err != nil {
		return err
	}
	var downloaded struct{ Dir string }
	if err := json.Unmarshal([]byte(printed), &downloaded); err != nil {
		return err
	}
	if err := os.CopyFS(partial, os.DirFS(downloaded.Dir)); err != nil {
		return err
	}
	return os.Rename(partial, root)
}
