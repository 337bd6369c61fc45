package reports

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// An IgnoreList holds the reports that a user has accepted. In its file, each line is a
// kind and the names of the locks, in any order. A # begins a comment. Users keep these
// files, so what parses today must go on meaning the same.
type IgnoreList struct{ lines []*ignoreLine }

type ignoreLine struct {
	place string // file:line
	kind  finding.Kind
	names []string
	used  bool
}

// Parse adds the text of the file that has the given name.
func (l *IgnoreList) Parse(name string, text []byte) error {
	var kinds []string
	for k := finding.Kind(1); k < finding.Kinds; k++ {
		kinds = append(kinds, k.String())
	}
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(decode(text))
	for i, line := range strings.Split(lines, "\n") {
		line, _, _ = strings.Cut(line, "#")
		words, place := strings.FieldsFunc(line, isSeparator), fmt.Sprintf("%s:%d", name, i+1)
		switch {
		case len(words) == 0:
		case !slices.Contains(kinds, words[0]):
			return fmt.Errorf("%s: %q is not a kind of report; a line begins with one of: %s", place, words[0], strings.Join(kinds, ", "))
		case len(words) == 1:
			return fmt.Errorf("%s: %s must be followed by the names of the locks, as the report gives them", place, words[0])
		default:
			l.lines = append(l.lines, &ignoreLine{place: place, kind: finding.Kind(1 + slices.Index(kinds, words[0])), names: words[1:]})
		}
	}
	return nil
}

func isSeparator(r rune) bool { return r == ',' || unicode.IsSpace(r) }

// decode reads UTF-8, or UTF-16 with a byte order mark, as PowerShell writes it.
func decode(text []byte) string {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(text) >= 2 && order.Uint16(text) == 0xfeff {
			var units []uint16
			for rest := text[2:]; len(rest) >= 2; rest = rest[2:] {
				units = append(units, order.Uint16(rest))
			}
			return string(utf16.Decode(units))
		}
	}
	return string(bytes.TrimPrefix(text, []byte("\ufeff")))
}

// Unused returns, with its place, each line that has matched no finding in any Result.
func (l *IgnoreList) Unused() (lines []string) {
	for _, line := range l.lines {
		if !line.used {
			lines = append(lines, fmt.Sprintf("%s: %s %s", line.place, line.kind, strings.Join(line.names, " ")))
		}
	}
	return lines
}

// word returns a name as a line has it. A fallback has several words.
func word(name string) string {
	return finding.Printable(strings.Map(func(r rune) rune {
		if r == '#' || isSeparator(r) {
			return '_'
		}
		return r
	}, name))
}

func (c *instance) ignoreLine() string {
	words := c.names()
	for i := range words {
		words[i] = word(words[i])
	}
	slices.Sort(words)
	return c.Kind.String() + " " + strings.Join(slices.Compact(words), " ")
}

// accepts reports whether the list has the line of c, or lines for what c is under another name.
//
// A hang may be seen at the limit or at exit, alone or as part of a chain, so the lines of all kinds
// of hang stand for each other. They may name its cause, or each lock that is waited for. Before the
// limit, it is also the cycle or the recursive read that has come true.
func (l *IgnoreList) accepts(c *instance) bool {
	if l == nil {
		return false
	}
	own := func(k finding.Kind) bool { return k == c.Kind }
	switch c.Kind {
	case finding.Cycle, finding.Reread, finding.Leak:
		return l.has(own, c.subjects)
	case finding.Abandoned, finding.GroupWait:
		return l.has(func(k finding.Kind) bool { return own(k) || k.IsHang() }, c.subjects)
	}
	cameTrue := func(k finding.Kind) bool { return c.Kind == finding.Stuck && k == c.foreseenAs() }
	// Each is asked, so that all lines that apply count as used.
	return slices.Contains([]bool{
		l.has(finding.Kind.IsHang, c.subjects), l.has(cameTrue, c.subjects), l.hasEach(c.subjects), l.hasEach(c.contested()),
	}, true)
}

// has reports whether a line of a fitting kind names just those locks.
func (l *IgnoreList) has(fits func(finding.Kind) bool, locks []locknames.Lock) (found bool) {
	for _, line := range l.lines {
		if fits(line.kind) && line.isOf(locks) {
			line.used, found = true, true
		}
	}
	return found
}

func (l *IgnoreList) hasEach(locks []locknames.Lock) bool {
	all := len(locks) > 0
	for i := range locks {
		all = l.has(finding.Kind.IsHang, locks[i:i+1]) && all
	}
	return all
}

func (line *ignoreLine) isOf(locks []locknames.Lock) bool {
	matched := make([]bool, len(line.names))
	for _, lock := range locks {
		short, long, named := word(lock.Name), word(lock.Qualified()), false
		for i, name := range line.names {
			if name == short || name == long {
				matched[i], named = true, true
			}
		}
		if !named {
			return false
		}
	}
	return !slices.Contains(matched, false)
}

// contested returns the locks of a hang that have both a waiter and a holder.
func (c *instance) contested() (locks []locknames.Lock) {
	waited := map[uint64]bool{}
	for _, s := range c.Steps {
		waited[s.Lock] = waited[s.Lock] || s.Role == finding.Waits || s.Role == finding.AwaitsReaders
		if waited[s.Lock] && (s.Role == finding.Holds || s.Role == finding.Reads) {
			locks = append(locks, c.locks[s.Lock])
		}
	}
	return sorted(locks)
}

// foreseenAs returns Cycle or Reread if a hang's cause is one, and otherwise 0.
func (c *instance) foreseenAs() (kind finding.Kind) {
	waits := map[uint64]finding.Step{}
	for _, s := range c.Steps {
		if s.Role == finding.Waits && s.Cause {
			waits[s.Goroutine] = s
		}
	}
	for _, s := range c.Steps {
		switch wait, ok := waits[s.Goroutine]; {
		case !ok || s.Role != finding.Holds || !s.Cause:
		case wait.Lock != s.Lock:
			kind = finding.Cycle
		case wait.Shared && s.Shared:
			return finding.Reread
		}
	}
	return kind
}
