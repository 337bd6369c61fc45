package reports

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/internal/detect"
)

// How much a report shows. JSON has all of it.
const (
	maxFrames = 8
	maxCalls  = 8 // of a hang, whose lock may have any number of readers
	maxCases  = 12
)

// Text returns r for people.
func (r Report) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "schedsync: possible deadlock: %s: %s\n", r.kind.Headline(), strings.Join(r.names(), ", "))
	calls := r.cases[0]
	for i, c := range calls {
		if i == maxCalls && r.IsHang() {
			fmt.Fprintf(&b, "\nand %d more holders\n", len(calls)-i)
			break
		}
		how := ""
		if c.Shared && r.kind != detect.Stall {
			how = " for reading"
		}
		fmt.Fprintf(&b, "\ngoroutine %d %s %s%s at\n", c.Goroutine, r.kind.Verb(i), label(c, calls), how)
		for _, f := range c.Stack[:min(len(c.Stack), maxFrames)] {
			fmt.Fprintf(&b, "    %s\n        %s:%d\n", f.Function, f.File, f.Line)
		}
	}
	if len(r.cases) > 1 {
		b.WriteString("\nThe same locks also show it at:\n")
	}
	for i, calls := range r.cases[1:] {
		if i == maxCases {
			fmt.Fprintf(&b, "    and %d more places\n", len(r.cases)-1-i)
			break
		}
		var places []string
		for _, c := range calls {
			places = append(places, path.Base(c.place()))
		}
		fmt.Fprintf(&b, "    %s\n", strings.Join(slices.Compact(places), ", "))
	}
	fmt.Fprintf(&b, "\nTo accept this report, add to the ignore file: %s\n", r.ignoreLine())
	return b.String()
}

// label returns the name of c's lock, with a number if another value has that name.
func label(c call, among []call) string {
	var values []uint64
	for _, other := range among {
		if other.lock.Name == c.lock.Name && !slices.Contains(values, other.Lock) {
			values = append(values, other.Lock)
		}
	}
	if len(values) == 1 {
		return c.lock.Name
	}
	return fmt.Sprintf("%s (#%d)", c.lock.Name, 1+slices.Index(values, c.Lock))
}

func (c call) place() string {
	if len(c.Stack) == 0 {
		return "(the library)"
	}
	return fmt.Sprintf("%s:%d", c.Stack[0].File, c.Stack[0].Line)
}
