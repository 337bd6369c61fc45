package swap

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

// writeOverlays writes the swapped copies of the files, and the overlays of the
// standard and the swapped side.
func (s *Session) writeOverlays(shared map[string]string) error {
	for side := range s.overlays {
		s.overlays[side] = maps.Clone(shared)
	}
	for path, src := range s.sources() {
		if out := imports.Swap(src); !bytes.Equal(out, src) {
			if err := s.substitute(Swapped, path, out); err != nil {
				return err
			}
			s.swaps++
		}
	}
	s.copyName = copyPattern(s.Temp)
	return cmp.Or(s.writeOverlay(Standard, shared), s.writeOverlay(Swapped, s.overlays[Swapped]))
}

// Contrast gives sync back to the migrated files on the standard side. It also
// adds the marked side, on which each file that differs between the other two
// imports the package whose source is standIn.
func (s *Session) Contrast(standIn []byte) error {
	if len(s.Own()) == 0 {
		return nil
	}
	const name = "schedsyncmarking"
	home := s.Own()[0]
	err := s.substitute(Marked, filepath.Join(home.Dir, name, "marking.go"), standIn)
	s.swaps = 0
	for path, src := range s.sources() {
		standard := imports.Unswap(src)
		marked := imports.SwapFor(standard, home.Module.Path+"/"+name)
		if bytes.Equal(marked, standard) {
			continue
		}
		s.swaps++
		err = cmp.Or(err, s.substitute(Marked, path, marked))
		if !bytes.Equal(standard, src) {
			err = cmp.Or(err, s.substitute(Standard, path, standard))
		}
	}
	return cmp.Or(err, s.writeOverlay(Standard, s.overlays[Standard]), s.writeOverlay(Marked, s.overlays[Marked]))
}

// sources yields the path and text of the files that the swap applies to. The go
// command reports one that cannot be read, if it needs it.
func (s *Session) sources() iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for _, path := range s.files {
			if src, err := os.ReadFile(s.Overlay.Actual(path)); err == nil && !yield(path, src) {
				return
			}
		}
	}
}

// substitute makes one side read src for path.
//
// The copy has no line directive to name its original, because one can make the
// compiler forget the file's language version. Binaries name the original
// anyway, and RestorePaths mends messages.
func (s *Session) substitute(side Side, path string, src []byte) (err error) {
	s.overlays[side][path], err = s.write(fmt.Sprintf("%d.go", len(s.originals)), src)
	s.originals = append(s.originals, path)
	return err
}

func (s *Session) writeOverlay(side Side, replace map[string]string) error {
	data, err := gocmd.Overlay(replace).Encode()
	if err == nil {
		_, err = s.write(side.String()+".json", data)
	}
	return err
}

// copyPattern matches the path of a copy in dir, be it absolute or relative to
// another directory, and captures its number.
func copyPattern(dir string) *regexp.Regexp {
	tails := []string{regexp.QuoteMeta(dir)}
	for rest, more := dir, true; more; {
		if _, rest, more = strings.Cut(rest, string(filepath.Separator)); more {
			tails = append(tails, regexp.QuoteMeta(rest))
		}
	}
	return regexp.MustCompile(`(?:\.\.?[/\\])*(?:` + strings.Join(tails, "|") + `)[/\\](\d+)\.go`)
}

// RestorePaths makes a message of the go command name the user's files rather
// than their swapped copies.
func (s *Session) RestorePaths(text string) string {
	return s.copyName.ReplaceAllStringFunc(text, func(name string) string {
		i, err := strconv.Atoi(s.copyName.FindStringSubmatch(name)[1])
		if err != nil || i >= len(s.originals) {
			return name
		}
		return source.Short(s.Dir, s.originals[i])
	})
}
