package probe

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
)

const home = "internal/lockprobe"

var packages = []string{home, home + "/layout", home + "/sink", home + "/detect", home + "/finding"}

// relocate moves the probe's packages into directories that exist and hold no package:
// "go test" runs vet in the directory of each dependency. Their files get a prefix, by
// which the probe knows its own frames.
func relocate(files map[string][]byte, goroot string) (map[string][]byte, error) {
	vacant := vacantDirs(os.DirFS(filepath.Join(goroot, "src")))
	if len(vacant) < len(packages) {
		return nil, errors.New("src/internal has too few directories without a package")
	}
	moved := map[string][]byte{}
	for name, text := range files {
		text = bytes.ReplaceAll(text, []byte(`"github.com/schedsync-go/schedsync/internal/finding"`), []byte(strconv.Quote(home+"/finding")))
		for i, pkg := range packages {
			text = bytes.ReplaceAll(text, []byte(strconv.Quote(pkg)), []byte(strconv.Quote(vacant[i])))
			if path.Dir(name) == pkg {
				name, text = vacant[i]+"/lockprobe_"+path.Base(name), hideFromRaceDetector(text)
			}
		}
		moved[name] = text
	}
	return moved, nil
}

func vacantDirs(src fs.FS) (dirs []string) {
	for _, pattern := range []string{"internal/*", "internal", "internal/runtime/*"} {
		names, _ := fs.Glob(src, pattern) // the patterns are valid
		for _, name := range names {
			entries, err := fs.ReadDir(src, name)
			vacant := err == nil && path.Base(name) != "testdata" && !strings.ContainsAny(path.Base(name), "._")
			for _, e := range entries {
				vacant = vacant && e.IsDir()
			}
			if vacant {
				dirs = append(dirs, name)
			}
		}
	}
	return dirs
}

func hideFromRaceDetector(text []byte) []byte {
	return bytes.ReplaceAll(text, []byte("\nfunc "), []byte("\n//go:norace\n//go:nocheckptr\nfunc "))
}
