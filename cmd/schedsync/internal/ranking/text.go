package ranking

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/schedsync-go/schedsync/internal/finding"
)

// Text returns a table of the first rows, or of all if top is 0. Then come the holds and waits that
// are under way, and more on the rows that need attention.
func (r *Ranking) Text(top int) string {
	if len(r.rows) == 0 {
		return "No lock was taken.\n"
	}
	rows := r.rows
	if top > 0 {
		rows = rows[:min(top, len(rows))]
	}
	var b strings.Builder
	table := [][]string{append(append([]string{"lock"}, columns...), "advice")}
	for _, row := range rows {
		line := []string{row.lock.Name}
		for _, c := range row.cells() {
			line = append(line, c.Text)
		}
		table = append(table, append(line, string(row.advice.verdict)))
	}
	writeTable(&b, "", table)
	if more := len(r.rows) - len(rows); more > 0 {
		fmt.Fprintf(&b, "and %d more; -top 0 prints all\n", more)
	}
	r.writeUnderWay(&b)
	for i, row := range r.rows {
		if row.advice.verdict == swap || i < len(rows) && (row.advice.verdict != leave || i < 3 && row.waits.total > 0) {
			row.writeDetails(&b, top == 0)
		}
	}
	return b.String()
}

func writeTable(b *strings.Builder, indent string, lines [][]string) {
	table := tabwriter.NewWriter(b, 0, 0, 2, ' ', 0)
	for _, line := range lines {
		for i := range line {
			line[i] = finding.Printable(line[i])
		}
		_, _ = fmt.Fprintln(table, indent+strings.Join(line, "\t")) // a Builder takes all
	}
	_ = table.Flush()
}

func (r *Ranking) writeUnderWay(b *strings.Builder) {
	events, more := r.underWay(20)
	if r.unsure {
		b.WriteString("\n" + unsureNote + "\n")
	}
	if len(events) == 0 {
		return
	}
	b.WriteString("\nStill under way at the end:\n")
	var table [][]string
	for _, e := range events {
		table = append(table, []string{e.row.lock.Name, e.verb() + " for " + e.age(), e.Function, e.Position(), e.who()})
	}
	writeTable(b, "    ", table)
	if more > 0 {
		fmt.Fprintf(b, "    and %d more; -json prints all\n", more)
	}
}

func (r *row) writeDetails(b *strings.Builder, all bool) {
	fmt.Fprintf(b, "\n%s: %s: %s\n", finding.Printable(r.lock.Name), r.advice.verdict, finding.Printable(r.advice.reason()))
	writeShares(b, "caused", r.longest(3, causing))
	writeShares(b, "waited", r.longest(3, waiting))
	writeShares(b, "held", r.longest(3, holding))
	for _, k := range r.keys[:min(len(r.keys), 5)] {
		fmt.Fprintf(b, "    key    %7s  %s\n", brief(k.Waited), finding.Printable(k.Text))
	}
	var table [][]string
	benchmarks := r.benchmarks()
	for _, p := range benchmarks {
		if all || len(table) < 10 && len(benchmarks) > 1 {
			table = append(table, []string{p.benchmark, string(p.advice.verdict) + ": " + p.advice.why})
		}
	}
	writeTable(b, "    ", table)
	if more := len(benchmarks) - len(table); more > 0 && len(table) > 0 {
		fmt.Fprintf(b, "    and %d more; -top 0 prints all\n", more)
	}
}

func writeShares(b *strings.Builder, verb string, shares []share) {
	for _, s := range shares {
		fmt.Fprintf(b, "    %-6s %7s  %s  %s\n", verb, brief(s.Time), finding.Printable(s.Function), finding.Printable(s.Position()))
	}
}
