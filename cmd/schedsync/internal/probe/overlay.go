// Package probe makes a program watch all its locks.
//
// The go command's -overlay gives the standard library the files in _std, and edits
// some of its own. The locking methods of sync then report to a new package,
// internal/lockprobe. So do the library's locks, if it is built with [Tags]. Nothing on
// disk changes, and the go command caches the result as it does any other build.
package probe

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/schedsync-go/schedsync/internal/detect"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// Tags are the build tags that make the library's locks report. Each version of the probe that adds
// a hook adds a tag, so that any library links with any command.
const Tags = "schedsync_probe,schedsync_probe2,schedsync_probe3"

// A Mode is what a program does with what it sees.
type Mode bool

// The modes.
const (
	Check   Mode = true  // look for deadlocks
	Profile Mode = false // count and time
)

//go:embed all:_std layout/duration.go layout/histogram.go layout/layout.go layout/profile.go layout/text.go
var embedded embed.FS

// Sources returns the files that the standard library in goroot needs added or replaced,
// by their paths under its src. An error means that it cannot be adapted.
func Sources(goroot string, mode Mode) (map[string][]byte, error) {
	files := map[string][]byte{home + "/mode.go": fmt.Appendf(nil, "package lockprobe\n\nconst Checking = %t\n", mode)}
	for _, from := range []struct {
		files   embed.FS
		dir, to string
	}{{embedded, "_std", ""}, {embedded, "layout", home + "/layout"}, {detect.Rules, ".", home + "/detect"}, {finding.Source, ".", home + "/finding"}} {
		err := fs.WalkDir(from.files, from.dir, func(name string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() {
				return err
			}
			text, err := from.files.ReadFile(name)
			files[path.Join(from.to, strings.TrimPrefix(name, from.dir+"/"))] = text
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	for name, adapters := range adapters {
		text, err := os.ReadFile(filepath.Join(goroot, "src", name))
		if err == nil {
			files[name], err = rewrite(name, text, adapters)
		}
		if err != nil {
			return nil, err
		}
	}
	return relocate(files, goroot)
}
