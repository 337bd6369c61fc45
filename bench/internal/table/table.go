// Package table lays out figures as plain text or Markdown.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// A Style is a way to print headings and tables.
type Style int

// The styles.
const (
	PlainText Style = iota
	Markdown
)

// Heading returns title as a heading.
func (st Style) Heading(title string) string {
	if st == Markdown {
		return "### " + title + "\n"
	}
	return "== " + title + " =="
}

// A Table is rows of text under a header.
type Table struct {
	Header []string
	Labels int // so many leading columns align left, and the rest right
	rows   [][]string
}

// Add appends a row.
func (t *Table) Add(row ...string) { t.rows = append(t.rows, row) }

// WithoutBlankColumns returns t less the columns that say nothing.
func (t Table) WithoutBlankColumns() Table {
	kept := Table{Labels: t.Labels, rows: make([][]string, len(t.rows))}
	for col, title := range t.Header {
		if !slices.ContainsFunc(t.rows, func(row []string) bool { return row[col] != harness.Blank }) {
			continue
		}
		kept.Header = append(kept.Header, title)
		for i, row := range t.rows {
			kept.rows[i] = append(kept.rows[i], row[col])
		}
	}
	return kept
}

// Render returns the lines of t, with the columns aligned.
func (t Table) Render(st Style) string {
	lines := slices.Concat([][]string{t.Header}, t.rows)
	widths := make([]int, len(t.Header))
	for _, line := range lines {
		for col, text := range line {
			widths[col] = max(widths[col], utf8.RuneCountInString(text))
		}
	}
	if st == Markdown {
		lines = slices.Insert(lines, 1, t.markdownRule(widths))
	}
	var b strings.Builder
	for _, line := range lines {
		if padded := t.pad(line, widths); st == Markdown {
			b.WriteString("| " + strings.Join(padded, " | ") + " |\n")
		} else {
			b.WriteString(strings.TrimRight(strings.Join(padded, "  "), " ") + "\n")
		}
	}
	return b.String()
}

func (t Table) pad(line []string, widths []int) []string {
	padded := make([]string, len(line))
	for col, width := range widths {
		if col < t.Labels {
			width = -width
		}
		padded[col] = fmt.Sprintf("%*s", width, line[col])
	}
	return padded
}

func (t Table) markdownRule(widths []int) []string {
	rule := make([]string, len(widths))
	for col, width := range widths {
		rule[col] = strings.Repeat("-", width)
		if col >= t.Labels {
			rule[col] = rule[col][1:] + ":"
		}
	}
	return rule
}
