package instrument

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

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

	// What Fallback has done: the flags that it added, and GOENV before it.
	Added []string
	GOENV string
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

// Fallback returns the setting that gives b's toolchain the probe, or nothing if that cannot be done.
// It must precede Install.
//
// It prefers a copy of the go command's file of settings. A variable would be make's too, and
// Makefiles have their own uses for one named GOFLAGS.
func (s *Shim) Fallback(b *Build) (env []string) {
	temp, err := os.MkdirTemp(s.Inbox, "probe-")
	if err != nil || b.writeProbe(s.Mode, temp) != nil || b.root != b.env.GOROOT {
		return nil
	}
	s.Added, s.GOENV = []string{"-overlay=" + b.overlayFile, b.command.Build[0]}, os.Getenv("GOENV") // the second has the tags
	if b.setting("count") == "" {
		s.Added = append(s.Added, "-count=1")
	}
	added, ok := s.added()
	setting := "GOFLAGS=" + b.env.GOFLAGS + added
	if !ok {
		return nil
	}
	if os.Getenv("GOFLAGS") != "" {
		return []string{setting}
	}
	settings, _ := os.ReadFile(b.env.GOENV) // there need be none
	if os.WriteFile(s.envFile(), fmt.Appendf(settings, "\n%s\n", setting), 0o600) != nil {
		return nil
	}
	return []string{"GOENV=" + s.envFile()}
}

func (s *Shim) envFile() string { return filepath.Join(s.Inbox, "env") }

// added returns Added as the end of GOFLAGS.
func (s *Shim) added() (text string, ok bool) {
	if s.Added == nil {
		return "", false
	}
	overlay, ok := gocmd.Quote(s.Added[0])
	return " " + overlay + " " + strings.Join(s.Added[1:], " "), ok
}

// undoFallback takes it out of the environment, and out of args if a Makefile has put GOFLAGS there.
func (s *Shim) undoFallback(args []string) (_ []string, err error) {
	added, ok := s.added()
	if !ok {
		return args, nil
	}
	if flags, set := os.LookupEnv("GOFLAGS"); set {
		err = os.Setenv("GOFLAGS", strings.Replace(flags, added[1:], "", 1))
	}
	if os.Getenv("GOENV") == s.envFile() {
		err = cmp.Or(err, os.Setenv("GOENV", s.GOENV))
	}
	if i := slices.Index(args, s.Added[0]); i >= 0 {
		args = slices.Delete(args, i, min(i+len(s.Added), len(args)))
	}
	return args, err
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
