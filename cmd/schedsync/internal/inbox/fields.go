package inbox

import (
	"bytes"
	"strconv"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
)

// fields reads the text of package layout. Once it has run out, or has met something
// else, it is bad and returns zeros.
type fields struct {
	rest []byte
	bad  bool
}

func (f *fields) text() string {
	field, rest, ok := bytes.Cut(f.rest, []byte{0})
	if f.rest, f.bad = rest, f.bad || !ok; f.bad {
		return ""
	}
	return string(field)
}

func (f *fields) number() uint64 {
	n, err := strconv.ParseUint(f.text(), 10, 64)
	f.bad = f.bad || err != nil
	return n
}

func (f *fields) stack() (stack []locknames.Frame) {
	for n := f.number(); n > 0 && !f.bad; n-- {
		stack = append(stack, locknames.Frame{Function: f.text(), File: f.text(), Line: int(f.number()), PC: f.number()})
	}
	return stack
}
