package instrument

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
)

// linkTo returns another path for a downloaded toolchain, as the go command takes no
// overlay for a path in the module cache. The link stays in the user's cache directory,
// if there is one: its path is part of what is built, and so of the build cache's keys.
func linkTo(goroot, temp string) (string, error) {
	if cache, err := os.UserCacheDir(); err == nil {
		sum := sha256.Sum256([]byte(goroot))
		link := filepath.Join(cache, "schedsync", fmt.Sprintf("goroot-%x", sum[:6]))
		// Another run may make it first, so only the outcome counts.
		_ = os.MkdirAll(filepath.Dir(link), 0o777)
		_ = os.Symlink(goroot, link)
		if target, err := os.Readlink(link); err == nil && target == goroot {
			return link, nil
		}
	}
	link := filepath.Join(temp, "goroot")
	return link, os.Symlink(goroot, link)
}
