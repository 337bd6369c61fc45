package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

// save writes the two streams of a run to files in dir, unless dir is empty.
func save(o scratch.Outcome, dir string, subject, tool fmt.Stringer, run int) error {
	if dir == "" {
		return nil
	}
	stem := filepath.Join(dir, fmt.Sprintf("%v.%v.%d", subject, tool, run+1))
	return errors.Join(os.WriteFile(stem+".stdout", o.Stdout, 0o600), os.WriteFile(stem+".stderr", o.Stderr, 0o600))
}
