package watch

import (
	"fmt"
	"hash/maphash"
	"os"
	"strings"
	"sync"

	"go.uber.org/atomic"
)

// A Kind is a sort of report.
type Kind uint8

// The kinds, and the sites that a finding of each has.
const (
	Cycle    Kind = iota + 1 // held and wanted, for each edge
	Reread                   // the first and the second
	LongWait                 // the waiter, and each holder
)

type finding struct {
	kind  Kind
	sites []site
}

// A Handler receives reports.
type Handler func(kind Kind, text string)

var (
	handler atomic.Pointer[Handler]

	// printed holds digests of the places that standard error has been told of.
	printed sync.Map
	seed    = maphash.MakeSeed()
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

// places digests the code that is involved, whichever locks it ran on.
func (f finding) places() (digest uint64) {
	for i := range f.sites {
		digest += maphash.Comparable(seed, f.sites[i].stack)
	}
	return digest + uint64(f.kind)
}

func (f finding) text() string {
	var b strings.Builder
	b.WriteString("schedsync: possible deadlock: ")
	switch f.kind {
	case Cycle:
		fmt.Fprintf(&b, "%d locks are taken in a cyclic order\n", len(f.sites)/2)
		for i := range f.sites {
			f.sites[i].describe(&b, [...]string{"took", "then asked for"}[i%2])
		}
	case Reread:
		b.WriteString("a lock is read-locked twice, which hangs if a writer comes between\n")
		f.sites[0].describe(&b, "took")
		f.sites[1].describe(&b, "then asked for")
	case LongWait:
		b.WriteString("a wait for a lock is past the limit\n")
		f.sites[0].describe(&b, "waits for")
		for i := range f.sites[1:] {
			f.sites[1+i].describe(&b, "took, and holds,")
		}
	}
	return b.String()
}
