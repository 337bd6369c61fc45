package source

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A Change gives a file new contents. Its path has no symbolic link.
type Change struct {
	Path     string
	Old, New []byte
}

// Commit makes all the changes. It writes each new file beside the old one,
// with the same mode, and renames them only when all are complete. So a full
// disk, a read-only directory or a concurrent edit changes nothing, and a crash
// leaves each file either old or new.
func Commit(changes []Change) error {
	var staged []string
	defer func() {
		for _, temp := range staged {
			_ = os.Remove(temp) // an earlier error is the one to report
		}
	}()
	for _, c := range changes {
		temp, err := stage(c)
		if temp != "" {
			staged = append(staged, temp)
		}
		if err != nil {
			return fmt.Errorf("%s: %w; no file was changed", c.Path, err)
		}
	}
	for i, c := range changes {
		if err := os.Rename(staged[0], c.Path); err != nil {
			return fmt.Errorf("%w; %d of %d files were changed, and repeating the command does the rest", err, i, len(changes))
		}
		staged = staged[1:]
	}
	return nil
}

func stage(c Change) (temp string, err error) {
	info, err := os.Stat(c.Path)
	if err != nil {
		return "", err
	}
	now, err := os.ReadFile(c.Path)
	if err != nil {
		return "", err
	}
	if !bytes.Equal(now, c.Old) {
		return "", errors.New("edited since it was read")
	}
	f, err := os.CreateTemp(filepath.Dir(c.Path), ".schedsync-*")
	if err != nil {
		return "", err
	}
	_, err = f.Write(c.New)
	keepOwner(f, info)
	return f.Name(), errors.Join(err, f.Chmod(info.Mode()), f.Sync(), f.Close())
}
