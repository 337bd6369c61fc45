package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/probe/layout"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/reports"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A checker is a run that gathers reports.
type checker struct {
	*probedRun
	asJSON bool
	sarif  string
	shake  shakeFlag

	nestings []inbox.Nesting
	set      reports.Set
	printed  map[string]bool // the keys of reports

	toldOfStandard bool
}

func (c *checker) check(ctx context.Context) error {
	stdout := c.stdout
	if c.asJSON {
		stdout = c.stderr
	}
	if c.shake.seed != nil && !c.buildsOnly {
		c.note(fmt.Sprintf("shaking with seed %d; to use it again, pass -shake=%[1]d", *c.shake.seed))
	}
	c.printed = map[string]bool{}
	stop := c.followHangs(ctx)
	code, ran, err := c.run(stdout)
	unseen := c.awaitLastLooks(ctx)
	stop()
	if err != nil {
		return err
	}
	result, err := c.finalResult(ctx)
	if err == nil {
		err = c.write(ctx, result)
	}
	if err != nil {
		return err
	}
	if unseen > 0 {
		c.note(fmt.Sprintf("%d of the processes got no last look for hangs, as they were killed, crashed or are still running", unseen))
	}
	if ran {
		c.conclude(result, code)
	}
	if code == 0 && (len(result.Reports) > 0 || result.Lost > 0) {
		return failure
	}
	return code
}

// awaitLastLooks waits for the processes that end just after the command, as the tests of a go command
// do after a signal. It returns how many have not ended so.
func (c *checker) awaitLastLooks(ctx context.Context) (unseen uint64) {
	const toBegin, toShutDown, toLook = 150 * time.Millisecond, 2 * time.Second, 10 * time.Second
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		board, err := c.inbox.Board()
		patience := toBegin
		if board.Ending > board.Ended {
			patience = toLook
		} else if ctx.Err() != nil {
			patience = toShutDown
		}
		if err != nil || board.Ended >= board.Checked || time.Since(start) > patience {
			return board.Checked - min(board.Ended, board.Checked)
		}
	}
}

// followHangs prints the reports of hangs as they come, since the command may then never end.
// Naming locks takes processor time from the command, so other findings wait for a hang or the end.
func (c *checker) followHangs(ctx context.Context) (stop func()) {
	done := make(chan struct{})
	var following sync.WaitGroup
	following.Go(func() {
		var seen layout.Board
		for tick := time.Tick(100 * time.Millisecond); ; {
			select {
			case <-done:
				return
			case <-tick:
			}
			c.follow(ctx, &seen)
		}
	})
	return func() {
		close(done)
		following.Wait()
	}
}

// follow acts on what has changed on the board. What fails here is reported at the end.
func (c *checker) follow(ctx context.Context, seen *layout.Board) {
	board, err := c.inbox.Board()
	// Under -strict the source is sure to be needed. Reading it while the command runs saves seconds
	// at the end, unless further go commands would make that start over.
	rehearse := board.Nestings > 2*seen.Nestings && len(c.shim.Listings()) <= 1
	if err != nil || board.Urgent == seen.Urgent && !rehearse || c.gather(ctx) != nil {
		return
	}
	*seen = board
	result := c.set.Result()
	c.print(result.Reports, true)
	if result.StandardHang && !c.toldOfStandard {
		c.toldOfStandard = true
		c.note("a wait for a lock of the standard library is past the limit; -std shows it")
	}
	if rehearse {
		c.addNestings(ctx, &reports.Set{ShowStandard: c.set.ShowStandard})
	}
}

func (c *checker) addNestings(ctx context.Context, to *reports.Set) {
	if slices.ContainsFunc(c.nestings, func(n inbox.Nesting) bool { return len(n) > 1 }) {
		to.AddNestings(c.nestings, c.source(ctx))
	}
}

// gather takes in what has come.
func (c *checker) gather(ctx context.Context) error {
	news, err := c.inbox.News()
	c.nestings = append(c.nestings, news.Nestings...)
	if len(news.Findings) > 0 {
		c.set.Add(news.Findings, c.source(ctx))
	}
	return err
}

func (c *checker) finalResult(ctx context.Context) (reports.Result, error) {
	if err := c.gather(ctx); err != nil {
		return reports.Result{}, err
	}
	c.addNestings(ctx, &c.set)
	board, err := c.inbox.Board()
	result := c.set.Result()
	result.Lost, result.Seed = board.Lost, c.shake.seed
	return result, err
}

func (c *checker) write(ctx context.Context, result reports.Result) error {
	if !c.asJSON {
		c.print(result.Reports, false)
	} else if err := result.WriteJSON(c.stdout); err != nil {
		return err
	}
	if c.sarif == "" {
		return nil
	}
	var log bytes.Buffer
	if err := result.WriteSARIF(&log, c.locator(ctx, result)); err != nil {
		return err
	}
	return os.WriteFile(c.sarif, log.Bytes(), 0o666)
}

// locator finds the repository's files, whichever links lead to them.
func (c *checker) locator(ctx context.Context, result reports.Result) reports.Locator {
	if len(result.Reports) == 0 {
		return nil
	}
	resolver, root := c.source(ctx), source.RepositoryRoot(c.cmd.Dir)
	target, _ := filepath.EvalSymlinks(root)
	return func(f finding.Frame) string {
		path := resolver.Path(f)
		linked, _ := filepath.EvalSymlinks(path)
		for _, pair := range [][2]string{{root, path}, {target, linked}} {
			if rel, err := filepath.Rel(pair[0], pair[1]); err == nil && filepath.IsAbs(pair[1]) && filepath.IsLocal(rel) {
				return filepath.ToSlash(rel)
			}
		}
		return ""
	}
}

func (c *checker) print(all []reports.Report, onlyHangs bool) {
	for _, r := range all {
		if !c.printed[r.Key()] && (!onlyHangs || r.IsHang()) {
			if r.IsHang() && slices.ContainsFunc(r.Keys(), func(key string) bool { return c.printed[key] }) {
				c.note("more is known of a hang above, so this report replaces that one")
			}
			c.printed[r.Key()] = true
			put(c.stderr, "\n"+r.Text()+"\n")
		}
	}
}

// conclude prints the last lines.
func (c *checker) conclude(r reports.Result, code exitCode) {
	for _, line := range c.set.Ignore.Unused() {
		c.note("this line of the ignore file matched nothing: " + finding.Printable(line))
	}
	if r.Seed != nil && (len(r.Reports) > 0 || code != 0) {
		c.note(fmt.Sprintf("to repeat this run's delays, pass -shake=%d", *r.Seed))
	}
	var parts []string
	if r.Lost > 0 {
		parts = append(parts, "error: "+count(int(r.Lost), "finding")+" got lost, as a process had no descriptor or disk space left")
	}
	if len(r.Reports) > 0 {
		parts = append(parts, count(len(r.Reports), "report"))
	} else if r.Lost == 0 {
		parts = append(parts, "no reports")
	}
	if r.Ignored > 0 {
		parts = append(parts, fmt.Sprintf("%d accepted by the ignore file", r.Ignored))
	}
	if r.Standard > 0 {
		parts = append(parts, fmt.Sprintf("%d hidden within the standard library (see -std)", r.Standard))
	}
	c.note(strings.Join(parts, "; "))
}
