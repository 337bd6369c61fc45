package layout

import "github.com/schedsync-go/schedsync/internal/finding"

// A Text is a series of fields, each ended by a zero byte. Its methods append to it.
type Text []byte

// Field adds a field.
func (t *Text) Field(s string) { *t = append(append(*t, s...), 0) }

// Number adds a field.
func (t *Text) Number(n uint64) { t.Field(finding.Decimal(n)) }

func (t *Text) flag(on bool) {
	if on {
		t.Field("1")
	} else {
		t.Field("0")
	}
}

// Stack adds a stack.
func (t *Text) Stack(s finding.Stack) {
	t.flag(s.Cut)
	t.Number(uint64(len(s.Frames)))
	for _, f := range s.Frames {
		t.Field(f.Function)
		t.Field(f.File)
		t.Number(uint64(f.Line))
		t.Number(f.PC)
	}
}

// Finding adds a finding, less the names of its locks.
func (t *Text) Finding(f finding.Finding) {
	t.Number(uint64(f.Kind))
	t.Number(uint64(len(f.Steps)))
	for _, s := range f.Steps {
		t.Number(uint64(s.Role))
		t.Number(s.Goroutine)
		t.Number(uint64(s.Others))
		t.Stack(s.Stack)
		t.Number(s.Lock)
		t.flag(s.Shared)
		t.flag(s.Cause)
		t.flag(s.Now.Ended)
		t.Field(s.Now.State)
		t.flag(s.Now.ForGood)
		t.Stack(s.Now.Stack)
	}
}

// A Reader reads a Text. Once it has run out, or has met something else, it is Bad and returns zeros.
type Reader struct {
	Rest string
	Bad  bool
}

// More reports whether a field that is not empty follows. Objects are padded with empty ones.
func (r *Reader) More() bool { return !r.Bad && r.Rest != "" && r.Rest[0] != 0 }

// Field reads a field.
func (r *Reader) Field() (field string) {
	for i := 0; i < len(r.Rest) && !r.Bad; i++ {
		if r.Rest[i] == 0 {
			field, r.Rest = r.Rest[:i], r.Rest[i+1:]
			return field
		}
	}
	r.Bad = true
	return ""
}

// Number reads a field.
func (r *Reader) Number() (n uint64) {
	field := r.Field()
	for _, c := range field {
		n, r.Bad = 10*n+uint64(c-'0'), r.Bad || c < '0' || c > '9'
	}
	r.Bad = r.Bad || field == ""
	if r.Bad {
		return 0
	}
	return n
}

func (r *Reader) flag() bool { return r.Number() == 1 }

// below reads a number from 1 up to limit.
func (r *Reader) below(limit uint8) uint8 {
	n := r.Number()
	r.Bad = r.Bad || n == 0 || n >= uint64(limit)
	return uint8(n)
}

// Stack reads a stack.
func (r *Reader) Stack() (s finding.Stack) {
	s.Cut = r.flag()
	for n := r.Number(); n > 0 && !r.Bad; n-- {
		s.Frames = append(s.Frames, finding.Frame{Function: r.Field(), File: r.Field(), Line: int(r.Number()), PC: r.Number()})
	}
	return s
}

// Finding reads a finding.
func (r *Reader) Finding() (f finding.Finding) {
	f.Kind = finding.Kind(r.below(uint8(finding.Kinds)))
	for n := r.Number(); n > 0 && !r.Bad; n-- {
		f.Steps = append(f.Steps, finding.Step{
			Role: finding.Role(r.below(uint8(finding.Roles))), Goroutine: r.Number(), Others: int(r.Number()), Stack: r.Stack(),
			Lock: r.Number(), Shared: r.flag(), Cause: r.flag(),
			Now: finding.Whereabouts{Ended: r.flag(), State: r.Field(), ForGood: r.flag(), Stack: r.Stack()},
		})
	}
	r.Bad = r.Bad || len(f.Steps) == 0
	return f
}
