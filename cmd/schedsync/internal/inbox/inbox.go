// Package inbox reads what the probes of running programs leave for the command.
package inbox

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
)

// An Inbox is a directory in which watched processes leave their files.
type Inbox struct {
	dir     string
	modules []Modules

	read   map[string]int // how far News has got in each chunk
	places map[placeKey]*Place

	programs map[string]*program // for Sites, by process
}

// Modules are the paths of a program's modules, the main one first.
type Modules []string

// New makes dir, which must be absolute and exist, an inbox for processes with those settings.
func New(dir string, settings layout.Settings) (*Inbox, error) {
	board, err := binary.Append(nil, binary.NativeEndian, layout.Board{Settings: settings})
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, layout.BoardFile), board, 0o600)
	}
	return &Inbox{dir: dir, read: map[string]int{}, places: map[placeKey]*Place{}, programs: map[string]*program{}}, err
}

// Env returns the setting that sends a process's files to the inbox in dir.
func Env(dir string) string { return layout.DirVariable + "=" + dir }

// Board returns what processes have counted so far.
func (b *Inbox) Board() (board layout.Board, err error) {
	data, err := os.ReadFile(filepath.Join(b.dir, layout.BoardFile))
	if err == nil {
		_, err = binary.Decode(data, binary.NativeEndian, &board)
	}
	return board, err
}

// Modules returns those of each program that News or Sites has met.
func (b *Inbox) Modules() []Modules { return b.modules }

// An object is one part of a chunk.
type object struct {
	process string
	kind    uint64
	content []byte
}

// readAll visits the objects beyond those that read has noted: those of each process together,
// oldest first.
func (b *Inbox) readAll(read map[string]int, visit func(object) error) error {
	entries, err := os.ReadDir(b.dir)
	if err != nil {
		return err
	}
	slices.SortStableFunc(entries, func(a, b os.DirEntry) int {
		return cmp.Or(strings.Compare(processOf(a.Name()), processOf(b.Name())), len(a.Name())-len(b.Name()))
	})
	for _, e := range entries {
		if name := e.Name(); strings.HasSuffix(name, layout.Chunk) {
			data, err := os.ReadFile(filepath.Join(b.dir, name))
			if err != nil {
				return err
			}
			n, err := b.readChunk(processOf(name), data[min(read[name], len(data)):], visit)
			read[name] += n
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func processOf(name string) string {
	number, _, _ := strings.Cut(name, ".")
	return number
}

// readChunk returns how many bytes it has visited.
func (b *Inbox) readChunk(process string, chunk []byte, visit func(object) error) (read int, err error) {
	for {
		var h layout.Header
		n, err := binary.Decode(chunk[read:], binary.NativeEndian, &h)
		if err != nil || h.Type == 0 {
			return read, nil // the end
		}
		if h.Size > uint64(len(chunk)-read-n) {
			return read, fmt.Errorf("an object of %d bytes is cut off", h.Size)
		}
		o := object{process, h.Type, chunk[read+n:][:h.Size]}
		if o.kind == layout.ModulesObject {
			b.addModules(o)
		} else if err := visit(o); err != nil {
			return read, err
		}
		read += n + len(o.content)
	}
}

func (b *Inbox) addModules(o object) {
	var paths Modules
	for in := (layout.Reader{Rest: string(o.content)}); in.More(); {
		paths = append(paths, in.Field())
	}
	if len(paths) > 0 && !slices.ContainsFunc(b.modules, func(m Modules) bool { return slices.Equal(m, paths) }) {
		b.modules = append(b.modules, paths)
	}
}
