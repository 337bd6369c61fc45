package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/ranking"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
)

const profileHelp = `Usage: schedsync profile [flags] -- go test|run|build [arguments]
       schedsync profile [flags] -- PROGRAM [arguments]

PROGRAM is one that was built so, or one that runs go commands, such as make.

Profile runs the command, and ranks all locks by the time spent waiting for
them: yours, your dependencies' and the standard library's. It also reports if
you interrupt it. It changes no file but that of -html, and exits with the
command's status.

Each row ends in advice. The "swap" is the change of your module's imports from
sync to schedsync, which "schedsync compare" measures.
`

func (a app) profileLocks(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("profile", flag.ContinueOnError)
	page := flags.String("html", "", "also write a page with all locks and their histograms to `FILE`")
	top := flags.Int("top", 15, "print the first `N` locks; 0 prints all")
	args, err := a.parse(flags, profileHelp, args, false)
	if err != nil {
		return err
	}
	if *top < 0 {
		return a.misuse(flags, "-top must not be negative")
	}
	if *page != "" {
		*page = source.Abs(a.dir, *page)
		if err := checkWritable(*page); err != nil {
			return fmt.Errorf("-html: %w", err)
		}
	}
	w, err := a.newProbedRun(ctx, flags, probe.Profile, layout.Settings{}, args)
	if err != nil {
		return err
	}
	defer w.close()
	code, ran, err := w.run(a.stdout)
	if err == nil && ran {
		err = w.rank(ctx, strings.Join(args, " "), *top, *page)
	}
	if err != nil {
		return err
	}
	return code
}

// checkWritable finds out now what would otherwise cost the user a whole run.
func checkWritable(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if os.IsNotExist(err) {
		if f, err = os.CreateTemp(filepath.Dir(path), ".schedsync-"); err != nil {
			return fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), err)
		}
		defer func() { _ = os.Remove(f.Name()) }() // it is empty
	}
	if err != nil {
		return err
	}
	return f.Close()
}

func (w *probedRun) rank(ctx context.Context, title string, top int, page string) error {
	sites, err := w.inbox.Sites()
	if err != nil {
		return err
	}
	var stacks [][]locknames.Frame
	for _, s := range sites {
		stacks = append(stacks, s.Stack)
	}
	r := ranking.New(sites, w.source(ctx).Names(stacks))
	put(w.stdout, "\n"+r.Text(top))
	if board, err := w.inbox.Board(); err == nil && board.Lost > 0 {
		w.note("the ranking lacks " + count(int(board.Lost), "call") + ", as a process had no descriptor or disk space left")
	}
	if page == "" {
		return nil
	}
	var html bytes.Buffer
	if err := r.WriteHTML(&html, title); err != nil {
		return err
	}
	if err := os.WriteFile(page, html.Bytes(), 0o666); err != nil {
		return err
	}
	w.note("wrote " + source.Short(w.dir, page))
	return nil
}
