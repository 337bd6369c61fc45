//go:build unix

package source

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives f the owner of old, where this process may.
func keepOwner(f *os.File, old fs.FileInfo) {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		_ = f.Chown(int(stat.Uid), int(stat.Gid))
	}
}
