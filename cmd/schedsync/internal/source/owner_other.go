//go:build !unix

package source

import (
	"io/fs"
	"os"
)

// keepOwner does nothing where a new file inherits from its directory.
func keepOwner(*os.File, fs.FileInfo) {}
