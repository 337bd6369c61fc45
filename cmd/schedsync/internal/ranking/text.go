package ranking

import (
	"fmt"
	"path"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// Text returns a table of the first rows, or of all if top is 0, and then more on those
// that need attention.
func (r Ranking) Text(top int) string {
	if len(r.rows) == 0 {
		return "No lock was taken.\n"
	}
	rows := r.rows
	if top > 0 {
		rows = rows[:min(top, len(rows))]
	}
	var b strings.Builder
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "lock\t"+strings.Join(columns, "\t")+"\tadvice") // a Builder takes all
	for _, row := range rows {
		v, _ := row.advise()
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", finding.Printable(row.lock.Name), strings.Join(row.cells(), "\t"), v)
	}
	_ = table.Flush()
	if more := len(r.rows) - len(rows); more > 0 {
		fmt.Fprintf(&b, "and %d more; -top 0 prints all\n", more)
	}
	for i, row := range rows {
		if v, why := row.advise(); v != leave || i < 3 && row.waits.total > 0 {
			fmt.Fprintf(&b, "\n%s: %s: %s\n", finding.Printable(row.lock.Name), v, why)
			writeShares(&b, "waited", row.longest(3, waiting))
			writeShares(&b, "held", row.longest(3, holding))
		}
	}
	return b.String()
}

func writeShares(b *strings.Builder, verb string, shares []share) {
	for _, s := range shares {
		fmt.Fprintf(b, "    %-6s %7s  %s  %s:%d\n", verb, brief(s.Time), finding.Printable(path.Base(s.Function)), finding.Printable(s.File), s.Line)
	}
}

var columns = []string{"waited", "acquisitions", "contended", "reads", "wait p50", "wait p99", "hold p50", "hold p99"}

func (r *row) cells() []string {
	return []string{
		brief(r.waits.total), fmt.Sprint(r.acquisitions), percent(r.contended, r.acquisitions), percent(r.reads, r.acquisitions),
		r.waits.cell(50), r.waits.cell(99), r.holds.cell(50), r.holds.cell(99),
	}
}

func (s *spread) cell(p float64) string {
	if s.count == 0 {
		return "-"
	}
	return brief(s.percentile(p))
}

// percent rounds neither a few to none, nor most to all.
func percent(part, whole uint64) string {
	share := 100 * float64(part) / float64(whole)
	switch {
	case part == 0:
		return "0%"
	case part >= whole:
		return "100%"
	case share < 0.1:
		return "<0.1%"
	case share > 99.9:
		return ">99.9%"
	}
	return fmt.Sprintf("%.1f%%", share)
}

// brief returns d to three digits.
func brief(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}
