package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/diff"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

const migrateHelp = `Usage: schedsync migrate [flags] ./... | DIR/... | DIR | FILE.go ...

Migrate rewrites imports of sync to schedsync, lists the files that it changed,
and says what go.mod still needs. It leaves generated and vendored files, and
nested modules, alone. It writes nothing if a file does not parse, or if the
swap would not compile.
`

func (a app) migrate(ctx context.Context, args []string) error {
	flags, o := a.newFlags("migrate")
	showDiff := flags.Bool("diff", false, "print the changes as a patch, and write nothing")
	undo := flags.Bool("undo", false, "restore the imports of sync")
	force := flags.Bool("force", false, "do not check that the swap compiles")
	tags := flags.String("tags", "", "check with the build tags in `LIST`")
	patterns, err := a.parse(flags, migrateHelp, args, true)
	if err != nil {
		return err
	}
	if len(patterns) == 0 {
		return a.misuse(flags, "name what to migrate, as in: schedsync migrate ./...")
	}
	rewrite := imports.Migrate
	if *undo {
		rewrite = imports.Undo
	}
	plan, err := a.plan(o, patterns, rewrite)
	if err != nil {
		return err
	}
	if len(plan.changes) == 0 {
		a.note("nothing to change")
		return nil
	}
	if *showDiff {
		if err := a.printDiff(plan); err != nil {
			return err
		}
	}
	advice := `Once nothing imports the library, "go mod tidy" drops it from go.mod. Its replace directive and the go line stay.`
	if !*undo {
		if advice, err = a.review(ctx, o, plan, *tags, *force); err != nil {
			return err
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	summary := "would change "
	if !*showDiff {
		if err := source.Commit(plan.changes); err != nil {
			return err
		}
		for _, name := range plan.names {
			put(a.stdout, name+"\n")
		}
		summary = "changed "
	}
	a.note(summary + count(len(plan.changes), "file") + ".\n" + advice)
	return nil
}

func (a app) printDiff(plan *plan) error {
	for i, c := range plan.changes {
		if _, err := io.WriteString(a.stdout, diff.Unified(filepath.ToSlash(plan.names[i]), c.Old, c.New)); err != nil {
			return err
		}
	}
	return nil
}

// review checks the plan against the project, and returns what its go.mod
// needs. With force, it does not fail.
func (a app) review(ctx context.Context, o *options, plan *plan, tags string, force bool) (advice string, err error) {
	command, err := testCommand(a.projectDir(plan), tags, "work")
	if err != nil {
		return "", err
	}
	advice = "go.mod must require " + imports.Library + "."
	p, err := project.Load(ctx, a.dir, command)
	if err == nil {
		var lib project.Library
		lib, err = p.FindLibrary(ctx, o.lib)
		advice = p.Needs(lib, plan.files)
		if err == nil && !force {
			err = a.check(ctx, p, lib, plan)
		}
	}
	if err != nil && !force {
		return "", errors.Join(err, errors.New("No file was changed. -force skips this check.")) //nolint:revive,staticcheck // the last line of a report
	}
	return advice, nil
}

// projectDir returns the working directory, unless the plan is for another module.
func (a app) projectDir(plan *plan) string {
	root, err := source.ModuleRoot(filepath.Dir(plan.files[0]))
	if here, _ := source.ModuleRoot(a.dir); err != nil || here == root {
		return a.dir
	}
	return root
}

// check compiles the whole project as the plan would leave it.
func (a app) check(ctx context.Context, p *project.Project, lib project.Library, plan *plan) error {
	for _, file := range plan.files {
		if root, _ := source.ModuleRoot(filepath.Dir(file)); !slices.Contains(p.Roots(), root) {
			return errors.New(source.Short(a.dir, file) + " is not in " + strings.Join(p.Roots(), " or ") + ": migrate one module or workspace at a time")
		}
	}
	files := slices.DeleteFunc(p.Files(), func(file string) bool { return !plan.affects(file) })
	s, err := p.Open(ctx, lib, files)
	if err != nil {
		return err
	}
	defer s.Close()
	d, err := s.Diagnose(ctx)
	switch {
	case err != nil:
		return err
	case len(d.Caused) > 0 && len(plan.generated) > 0:
		return errors.New(d.String() + "\nThese generated files keep sync: " + strings.Join(plan.generated, ", "))
	case len(d.Caused) > 0:
		return errors.New(d.String())
	case len(d.Existing) > 0:
		a.note(d.String() + "\nThey may hide errors that the swap causes.")
	}
	return nil
}
