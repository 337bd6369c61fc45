package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/project"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/swap"
)

// review checks the plan against the project, and returns what its go.mod
// needs. With force, it compiles nothing and does not fail.
func (a app) review(ctx context.Context, o *options, plan *plan, tags string, force bool) (advice string, err error) {
	command, err := testCommand(a.projectDir(plan), tags, "work")
	if err != nil {
		return "", err
	}
	a.warnOfExports(plan)
	advice = "go.mod must require " + imports.Library + "."
	p, err := project.Load(ctx, a.dir, command)
	if err == nil {
		var lib project.Library
		var rises []project.Rise
		if lib, err = p.FindLibrary(ctx, o.lib); err == nil {
			rises, err = a.rehearse(ctx, p, lib, plan, force)
		}
		advice = p.Needs(lib, plan.files, rises)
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

// warnOfExports names the declarations that other modules can see change.
func (a app) warnOfExports(plan *plan) {
	var places []string
	for i, file := range plan.files {
		module, root := plan.module(filepath.Dir(file))
		path := "/" + module.Path + "/" + filepath.ToSlash(strings.TrimPrefix(file, root))
		if strings.HasSuffix(path, "_test.go") || strings.Contains(path, "/internal/") {
			continue
		}
		for _, x := range imports.Exposed(plan.changes[i].Old) {
			places = append(places, fmt.Sprintf("%s:%d: %s", plan.names[i], x.Line, x.Name))
		}
	}
	if len(places) > 0 {
		a.note("warning: the swap changes the type of these exported names:\n\t" + strings.Join(places, "\n\t") + `
Code in other modules stops compiling if it uses one as a type of package sync.
To spare it, put "// ` + imports.KeepComment + `" after the file's import of sync.`)
	}
}

// rehearse loads the project with the library, and returns the requirements that
// rise. Unless force is set, it also checks the plan.
func (a app) rehearse(ctx context.Context, p *project.Project, lib project.Library, plan *plan, force bool) ([]project.Rise, error) {
	for _, file := range plan.files {
		if root, _ := source.ModuleRoot(filepath.Dir(file)); !slices.Contains(p.Roots(), root) {
			return nil, errors.New(source.Short(a.dir, file) + " is not in " + strings.Join(p.Roots(), " or ") + ": migrate one module or workspace at a time")
		}
	}
	files := slices.DeleteFunc(p.Files(), func(file string) bool { return !plan.affects(file) })
	done := a.announce("loading the module with the library")
	s, err := swap.Open(ctx, p, lib, files)
	if err != nil {
		done()
		return nil, err
	}
	defer s.Close()
	var rises []project.Rise
	if err = s.Anticipate(ctx); err == nil {
		rises, err = s.Rises(ctx)
	}
	done()
	if err != nil || force {
		return rises, err
	}
	return rises, a.checkPlan(ctx, s, plan, files)
}

// checkPlan builds what the change to files can break, as it will be once go.mod
// has the library.
func (a app) checkPlan(ctx context.Context, s *swap.Session, plan *plan, files []string) error {
	raised, err := s.RaiseGo(ctx, plan.files)
	if err != nil {
		return err
	}
	// A new go line also reaches the packages that have no lock.
	dirs := slices.DeleteFunc(slices.Clone(plan.dirs), func(dir string) bool {
		_, root := plan.module(dir)
		return !slices.Contains(raised, root)
	})
	packages, others, err := s.Scope(ctx, files, dirs)
	if err != nil {
		return err
	}
	if len(packages) > 0 {
		err = a.checkCompiles(ctx, s, plan, packages)
	}
	if err != nil || len(raised) == 0 {
		return err
	}
	if len(packages) > 0 {
		err = a.checkVet(ctx, s, packages)
	}
	if err == nil && others > 0 {
		a.note("not checked: " + count(others, "other package") + `. The new go line may turn on vet checks there too: run "go vet ./..." once go.mod has it.`)
	}
	return err
}

func (a app) checkCompiles(ctx context.Context, s *swap.Session, plan *plan, packages []string) error {
	done := a.announce("compiling " + count(len(packages), "package") + " with the swap")
	d, err := s.Diagnose(ctx, packages...)
	done()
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

func (a app) checkVet(ctx context.Context, s *swap.Session, packages []string) error {
	done := a.announce("vetting " + count(len(packages), "package") + " with the new go line")
	findings, err := s.Vet(ctx, packages...)
	done()
	if len(findings) > 0 {
		return errors.New("the library raises the go line, which turns on vet checks that make go test fail here:\n\t" +
			strings.Join(findings, "\n\t") + "\nMend these first.")
	}
	return err
}

// announce says that a step has begun, and then now and again that it goes on,
// until done is called. Nothing else may write to standard error meanwhile.
func (a app) announce(step string) (done func()) {
	const interval = 10 * time.Second
	put(a.stderr, step+"\n")
	stop := make(chan struct{})
	go func() {
		start, ticks := time.Now(), time.Tick(interval)
		for {
			select {
			case <-ticks:
				put(a.stderr, fmt.Sprintf("%s  (%v so far)\n", step, time.Since(start).Round(time.Second)))
			case <-stop:
				return
			}
		}
	}()
	return func() { stop <- struct{}{} }
}
