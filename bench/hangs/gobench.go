package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// compareOnGoBench prints how many bugs each detector finds.
func compareOnGoBench(ctx context.Context, temp string, o options) error {
	p, err := readPort(ctx)
	if err != nil {
		return fmt.Errorf("reading GoBench: %w", err)
	}
	bugs, tools := matching(p.bugs, o.match), matching(detectors, o.tools)
	if len(bugs) == 0 || len(tools) == 0 {
		return errors.New("-match and -tools must each select something")
	}
	header := []string{"bug"}
	var programs []program
	for _, d := range tools {
		log.Printf("building for %v", d)
		prog := program{d, filepath.Join(temp, d.name), o}
		if err := prog.build(ctx, p); err != nil {
			return fmt.Errorf("building for %v: %w", d, err)
		}
		header, programs = append(header, d.name), append(programs, prog)
	}

	rows := table.Table{Header: header, Labels: len(header)}
	totals := make([]int, len(programs))
	var failures []error
	for _, b := range bugs {
		log.Printf("running %v", b)
		row := []string{b.String()}
		for i, prog := range programs {
			found, err := prog.hunt(ctx, b)
			cell := harness.Blank
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case err != nil:
				cell = "ERROR"
				failures = append(failures, fmt.Errorf("%v with %v: %w", b, prog.tool, err))
			case len(found) > 0:
				cell = strings.Join(found.kinds(), ", ")
				totals[i]++
			}
			row = append(row, cell)
		}
		rows.Add(row...)
	}

	if o.verbose {
		fmt.Print("\n", rows.Render(o.style))
	}
	summary := table.Table{Header: []string{"tool", fmt.Sprintf("found, of %d", len(bugs))}, Labels: 1}
	for i, d := range tools {
		summary.Add(d.name, strconv.Itoa(totals[i]))
	}
	fmt.Print("\n", summary.Render(o.style))
	return errors.Join(failures...)
}

// A program is the build of the port for one detector.
type program struct {
	tool detector
	dir  string
	o    options
}

func (prog program) binary() string { return filepath.Join(prog.dir, "goker.exe") }

// withTool returns c with the detector's variables, and under check if it needs that.
func (prog program) withTool(c scratch.Command, checkFlags ...string) scratch.Command {
	c.Env = slices.Concat(c.Env, prog.tool.env)
	if prog.tool.check {
		c = c.Under(prog.o.schedsync, "check", slices.Concat(checkFlags, prog.tool.checkFlags)...)
	}
	return c
}

func (prog program) build(ctx context.Context, p port) error {
	if err := p.write(prog.dir, prog.tool); err != nil {
		return err
	}
	_, err := prog.withTool(scratch.Go(prog.dir, "build", "-o", prog.binary())).Output(ctx)
	return err
}

// hunt returns the findings of the first run of b that has any.
func (prog program) hunt(ctx context.Context, b bug) (findings, error) {
	c := prog.withTool(scratch.Command{Dir: prog.dir, Args: []string{prog.binary(), b.String()}}, "-json")
	for run := range prog.o.runs {
		out, err := c.Run(ctx, prog.o.timeout)
		if err != nil {
			return nil, err
		}
		if err := save(out, prog.o.out, b, prog.tool, run); err != nil {
			return nil, err
		}
		if out.TimedOut {
			log.Printf("%v timed out with %v", b, prog.tool)
		}
		if found, err := prog.tool.read(out); len(found) > 0 || err != nil {
			return found, err
		}
	}
	return nil, nil
}
