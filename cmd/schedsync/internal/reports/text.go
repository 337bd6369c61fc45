package reports

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// maxCases is how many other places the text lists. JSON has all.
const maxCases = 12

// Text returns r for people.
func (r Report) Text() string {
	var b strings.Builder
	b.WriteString(r.cases[0].Text(r.cases[0].names()))
	if len(r.cases) > 1 {
		b.WriteString("\nThe same " + r.subject() + " it at:\n")
	}
	for i, c := range r.cases[1:] {
		if i == maxCases {
			fmt.Fprintf(&b, "    and %d more places\n", len(r.cases)-1-i)
			break
		}
		places := c.places()
		for i := range places {
			places[i] = finding.Printable(path.Base(places[i]))
		}
		fmt.Fprintf(&b, "    %s\n", strings.Join(slices.Compact(places), ", "))
	}
	fmt.Fprintf(&b, "\nTo accept this report, add to the ignore file: %s\n", r.cases[0].ignoreLine())
	return b.String()
}

func (r Report) subject() string {
	if r.cases[0].Kind == finding.Leak {
		return "function also shows"
	}
	return "locks also show"
}

func (c *instance) names() (names []string) {
	for _, l := range c.subjects {
		names = append(names, l.Name)
	}
	return names
}
