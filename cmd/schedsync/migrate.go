package main

import (
	"context"
	"io"
	"path/filepath"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/diff"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/internal/finding"
)

const migrateHelp = `Usage: schedsync migrate [flags] ./... | DIR/... | DIR | FILE.go ...

Migrate rewrites imports of sync to schedsync, lists the files that it changed,
and says what go.mod still needs. It leaves alone files that use no lock, those
that are generated, vendored, embedded or ignored, and nested modules. It writes
nothing if a file does not parse, if the swap would not compile, or if the go
line that the library needs would make the vet checks of go test fail.
`

func (a app) migrate(ctx context.Context, args []string) error {
	flags, o := a.newFlags("migrate")
	showDiff := flags.Bool("diff", false, "print the changes as a patch, and write nothing")
	undo := flags.Bool("undo", false, "restore the imports of sync")
	force := flags.Bool("force", false, "do not check that the swap compiles and passes the vet checks of go test")
	tags := flags.String("tags", "", "check with the build tags in `LIST`")
	patterns, err := a.parse(flags, migrateHelp, args, true)
	if err != nil {
		return err
	}
	if len(patterns) == 0 {
		return a.misuse(flags, "name what to migrate, as in: schedsync migrate ./...")
	}
	plan, err := a.plan(o, patterns, *undo)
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
	advice := `Once nothing imports the library, "go mod tidy" drops it from go.mod. The go line stays, as does any replace or godebug directive that you added.`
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
			put(a.stdout, finding.Printable(name)+"\n")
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
