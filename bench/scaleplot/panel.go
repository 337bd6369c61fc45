package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/plotter"
)

// A panel shows one column of the figures, for the subjects of one kind.
type panel struct {
	title, kind, column string
	perProcessor        bool // the column is for the whole machine
	logarithmic         bool
	decimals            int
	curves              []curve
}

// A curve is one subject's figures, by the number of processors.
type curve struct {
	name   string
	points plotter.XYs
}

func readPanels(r io.Reader) ([]panel, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	panels := []panel{
		{title: "Locks: transfers per operation", kind: "lock", column: "transfers", logarithmic: true, decimals: 2},
		{title: "Locks: wake-ups per operation", kind: "lock", column: "wakeups", decimals: 3},
		{title: "Reads: transfers per read", kind: "read", column: "transfers", decimals: 2},
		{title: "Reads: ns per read", kind: "read", column: "ns", perProcessor: true, logarithmic: true},
		{title: "Barriers: ns from last arrival to release", kind: "barrier", column: "first_ns"},
		{title: "Barriers: ns from last arrival until all have left", kind: "barrier", column: "last_ns"},
	}
	for i := range panels {
		if err := panels[i].fill(rows[0], rows[1:]); err != nil {
			return nil, fmt.Errorf("%s: %w", panels[i].title, err)
		}
	}
	return panels, nil
}

// fill takes rows that start with kind, subject and processors.
func (p *panel) fill(header []string, rows [][]string) error {
	column := slices.Index(header, p.column)
	if column < 3 {
		return fmt.Errorf("no column %q", p.column)
	}
	for _, row := range rows {
		if row[0] != p.kind {
			continue
		}
		procs, err := strconv.ParseUint(row[2], 10, 16)
		if err != nil {
			return err
		}
		point := plotter.XY{X: float64(procs)}
		if point.Y, err = strconv.ParseFloat(row[column], 64); err != nil {
			return err
		}
		if p.perProcessor {
			point.Y *= point.X
		}
		if procs == 0 || p.logarithmic && point.Y <= 0 {
			return fmt.Errorf("row %q does not fit a logarithmic axis", row)
		}
		if n := len(p.curves); n == 0 || p.curves[n-1].name != row[1] {
			p.curves = append(p.curves, curve{name: row[1]})
		}
		c := &p.curves[len(p.curves)-1]
		c.points = append(c.points, point)
	}
	if len(p.curves) == 0 {
		return fmt.Errorf("no subject of kind %q", p.kind)
	}
	return nil
}

func (p *panel) table() string {
	var b strings.Builder
	fmt.Fprintf(&b, "| %s |", p.title)
	for _, point := range p.curves[0].points {
		fmt.Fprintf(&b, " %.0f |", point.X)
	}
	fmt.Fprintf(&b, "\n|---|%s\n", strings.Repeat("--:|", len(p.curves[0].points)))
	for _, c := range p.curves {
		fmt.Fprintf(&b, "| %s |", c.name)
		for _, point := range c.points {
			fmt.Fprintf(&b, " %.*f |", p.decimals, point.Y)
		}
		b.WriteByte('\n')
	}
	return b.String()
}
