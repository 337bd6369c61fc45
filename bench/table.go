package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A style is a way to print headings and tables.
type style int

const (
	plainText style = iota
	markdown
)

func (st style) heading(title string) string {
	if st == markdown {
		return "### " + title + "\n"
	}
	return "== " + title + " =="
}

// blank stands for a figure that does not apply or was not measured.
const blank = "-"

// A table is rows of text under a header.
type table struct {
	header []string
	labels int // so many leading columns align left, and the rest right
	rows   [][]string
}

func (t *table) add(row ...string) { t.rows = append(t.rows, row) }

// withoutBlankColumns returns t less the columns that say nothing.
func (t table) withoutBlankColumns() table {
	kept := table{labels: t.labels, rows: make([][]string, len(t.rows))}
	for col, title := range t.header {
		if !slices.ContainsFunc(t.rows, func(row []string) bool { return row[col] != blank }) {
			continue
		}
		kept.header = append(kept.header, title)
		for i, row := range t.rows {
			kept.rows[i] = append(kept.rows[i], row[col])
		}
	}
	return kept
}

func (t table) render(st style) string {
	lines := slices.Concat([][]string{t.header}, t.rows)
	widths := make([]int, len(t.header))
	for _, line := range lines {
		for col, text := range line {
			widths[col] = max(widths[col], utf8.RuneCountInString(text))
		}
	}
	if st == markdown {
		lines = slices.Insert(lines, 1, t.markdownRule(widths))
	}
	var b strings.Builder
	for _, line := range lines {
		if padded := t.pad(line, widths); st == markdown {
			b.WriteString("| " + strings.Join(padded, " | ") + " |\n")
		} else {
			b.WriteString(strings.TrimRight(strings.Join(padded, "  "), " ") + "\n")
		}
	}
	return b.String()
}

func (t table) pad(line []string, widths []int) []string {
	padded := make([]string, len(line))
	for col, width := range widths {
		if col < t.labels {
			width = -width
		}
		padded[col] = fmt.Sprintf("%*s", width, line[col])
	}
	return padded
}

func (t table) markdownRule(widths []int) []string {
	rule := make([]string, len(widths))
	for col, width := range widths {
		rule[col] = strings.Repeat("-", width)
		if col >= t.labels {
			rule[col] = rule[col][1:] + ":"
		}
	}
	return rule
}
