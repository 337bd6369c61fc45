package instrument

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
)

// A Shim has the go commands below another program watched.
//
// It is a directory that goes first in PATH, with links to this program. The link named go adds the
// probe to each command's own flags, and then becomes the real go. One that is run by another path
// gets the probe through GOFLAGS instead. That is second best: it fits one toolchain, and a -tags
// or -overlay of the command's overrides it.
type Shim struct {
	Mode  probe.Mode
	Inbox string // its directory, which holds the shim's
	Added string // what GOFLAGS has gained
}

const (
	shimFile, listingFile = "schedsync-shim.json", "listing.json"
	// The go command puts its own directory first in PATH for the programs that it runs. It runs
	// them through this link, which undoes that.
	execLink = "schedsync-exec"
)

func (s *Shim) dir() string { return filepath.Join(s.Inbox, "bin") }

// Go returns the path of the link named go.
func (s *Shim) Go() string { return filepath.Join(s.dir(), "go") }

// Path returns the setting of PATH that puts s first.
func (s *Shim) Path() string {
	return "PATH=" + s.dir() + string(filepath.ListSeparator) + os.Getenv("PATH")
}

// runFlag returns the flag with which a go run keeps s first in PATH, unless the path cannot be quoted.
func (s *Shim) runFlag() []string {
	if word, ok := gocmd.Quote(filepath.Join(s.dir(), execLink)); ok {
		return []string{"-exec=" + word}
	}
	return nil
}

// Install makes the directory.
func (s *Shim) Install() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := os.Mkdir(s.dir(), 0o700); err != nil {
		return err
	}
	return errors.Join(writeJSON(filepath.Join(s.dir(), shimFile), *s), os.Symlink(self, s.Go()), os.Symlink(self, filepath.Join(s.dir(), execLink)))
}

// Fallback returns the setting of GOFLAGS that gives b's toolchain the probe, or nothing if that
// cannot be done. It must precede Install.
func (s *Shim) Fallback(b *Build) (env []string) {
	temp, err := os.MkdirTemp(s.Inbox, "probe-")
	if err != nil || b.writeProbe(s.Mode, temp) != nil || b.root != b.env.GOROOT {
		return nil
	}
	overlay, ok := gocmd.Quote("-overlay=" + b.overlayFile)
	if !ok {
		return nil
	}
	s.Added = " " + overlay + " " + b.command.Build[0] // the tags
	if b.setting("count") == "" {
		s.Added += " -count=1"
	}
	return []string{"GOFLAGS=" + b.env.GOFLAGS + s.Added}
}

// Listings returns those of the go commands that s has watched.
func (s *Shim) Listings() (listings []Listing) {
	entries, _ := os.ReadDir(s.Inbox) // without them, names are those of functions
	for _, e := range entries {
		if l, err := readJSON[Listing](filepath.Join(s.Inbox, e.Name(), listingFile)); err == nil {
			listings = append(listings, l)
		}
	}
	return listings
}

func writeJSON[T Shim | Listing](path string, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

func readJSON[T Shim | Listing](path string) (value T, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	return value, err
}
