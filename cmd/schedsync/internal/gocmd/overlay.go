package gocmd

import (
	"encoding/json"
	"fmt"
	"os"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// overlayFile is the format of the go command's -overlay.
type overlayFile struct{ Replace map[string]string }

// An Overlay maps absolute paths to the files that the go command reads in their
// place. An empty one means that the path is deleted.
type Overlay map[string]string

// ReadOverlay reads the file that -overlay names, if any, for a command that runs in dir.
func ReadOverlay(dir, name string) (Overlay, error) {
	overlay := Overlay{}
	if name == "" {
		return overlay, nil
	}
	data, err := os.ReadFile(source.Abs(dir, name))
	var file overlayFile
	if err == nil {
		err = json.Unmarshal(data, &file)
	}
	if err != nil {
		return nil, fmt.Errorf("-overlay %s: %w", name, err)
	}
	for from, to := range file.Replace {
		if to != "" {
			to = source.Abs(dir, to)
		}
		overlay[source.Abs(dir, from)] = to
	}
	return overlay, nil
}

// Actual returns the file that the go command reads for path.
func (o Overlay) Actual(path string) string {
	if to, ok := o[path]; ok {
		return to
	}
	return path
}

// Encode returns o as a file for -overlay.
func (o Overlay) Encode() ([]byte, error) { return json.Marshal(overlayFile{o}) }
