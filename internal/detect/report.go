package detect

import (
	"fmt"
	"os"
	"sync"

	"go.uber.org/atomic"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// A Handler receives reports.
type Handler func(kind finding.Kind, text string)

var (
	handler atomic.Pointer[Handler]

	// printed holds digests of the places that standard error has been told of.
	printed sync.Map
)

// SetHandler sends reports to h, or to standard error if h is nil. It returns
// the old handler.
func SetHandler(h *Handler) (old *Handler) { return handler.Swap(h) }

// deliver runs without the guard, so a handler may use locks.
func deliver(found []sighting) {
	for _, s := range found {
		if h := handler.Load(); h != nil {
			(*h)(s.kind, s.text())
		} else if _, seen := printed.LoadOrStore(s.digest(), true); !seen {
			fmt.Fprintln(os.Stderr, s.text())
		}
	}
}

func (s sighting) text() string {
	f := s.resolve()
	for i := range f.Steps {
		f.Steps[i].Stack = f.Steps[i].Stack.Without(finding.Frame.InLock)
	}
	return f.Text(nil)
}
