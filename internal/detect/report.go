package detect

import (
	"fmt"
	"os"
	"strings"
	"sync"

	"go.uber.org/atomic"
)

// A Handler receives reports.
type Handler func(kind Kind, text string)

var (
	handler atomic.Pointer[Handler]

	// printed holds digests of the places that standard error has been told of.
	printed sync.Map
)

// SetHandler sends reports to h, or to standard error if h is nil. It returns
// the old handler.
func SetHandler(h *Handler) (old *Handler) { return handler.Swap(h) }

// deliver runs without the guard, so a handler may use locks.
func deliver(found []finding) {
	for _, f := range found {
		if h := handler.Load(); h != nil {
			(*h)(f.kind, f.text())
		} else if _, seen := printed.LoadOrStore(f.places(), true); !seen {
			fmt.Fprintln(os.Stderr, f.text())
		}
	}
}

func (f finding) text() string {
	var b strings.Builder
	b.WriteString("schedsync: possible deadlock: ")
	if f.kind == Cycle {
		fmt.Fprint(&b, len(f.sites)/2, " ")
	}
	b.WriteString(f.kind.Headline() + "\n")
	for i := range f.sites {
		f.describe(&b, i)
	}
	return b.String()
}
