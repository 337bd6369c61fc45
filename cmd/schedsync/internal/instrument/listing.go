package instrument

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// A Listing is how to list the packages of one go command, which may have run in another process.
type Listing struct {
	Program, Dir string
	Args, Env    []string // Env has only the go command's variables
	Overlay      gocmd.Overlay
}

// Listing returns that of the command.
func (b *Build) Listing() Listing {
	cmd := b.goCommand(context.Background(), "list", slices.Concat(locknames.ListFlags(), b.command.Build, b.command.Packages)...)
	env := slices.DeleteFunc(append(cmd.Env, gocmd.Inherited(b.env.GOFLAGS)), func(setting string) bool {
		return !strings.HasPrefix(setting, "GO") && !strings.HasPrefix(setting, "CGO_")
	})
	return Listing{cmd.Path, cmd.Dir, cmd.Args[1:], env, b.overlay}
}

// sameAs disregards the file of the overlay, which is each command's own.
func (l Listing) sameAs(other Listing) bool {
	return l.Program == other.Program && l.Dir == other.Dir && slices.Equal(l.Args[2:], other.Args[2:]) && slices.Equal(l.Env, other.Env)
}

// Resolver returns what names the locks of the listed packages. If none can be listed, it also
// returns why, and the names are those of functions.
func Resolver(ctx context.Context, listings []Listing) (*locknames.Resolver, error) {
	var packages []byte
	overlay, failure := gocmd.Overlay{}, errors.New("no go command was found")
	for i, l := range listings {
		if slices.ContainsFunc(listings[:i], l.sameAs) {
			continue
		}
		cmd := gocmd.Process(ctx, l.Dir, l.Program, l.Args...)
		cmd.Env = append(cmd.Env, l.Env...)
		if out, err := gocmd.Output(cmd); err != nil {
			failure = err
		} else {
			packages = append(packages, out...)
			maps.Copy(overlay, l.Overlay)
		}
	}
	read := func(path string) ([]byte, error) { return os.ReadFile(overlay.Actual(path)) }
	r, err := locknames.New(bytes.NewReader(packages), read)
	if err == nil && packages != nil {
		return r, nil
	}
	r, _ = locknames.New(bytes.NewReader(nil), read) // cannot fail
	return r, cmp.Or(err, failure)
}
