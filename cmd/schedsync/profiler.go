package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/inbox"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/live"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/locknames"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/ranking"
	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/source"
	"github.com/schedsync-go/schedsync/internal/finding"
)

// A profiler is a run that ranks locks.
type profiler struct {
	*probedRun
	title               string
	top                 int
	asJSON              bool
	pageFile, pprofFile string
	server              *live.Server // or nil

	activity atomic.Pointer[string] // what rank is busy with

	mu      sync.Mutex // guards the reading of sites, and the rest
	calls   map[*finding.Stack]locknames.Call
	namedBy *locknames.Resolver
}

func (p *profiler) profile(ctx context.Context) error {
	if p.server != nil {
		p.serve(ctx)
	}
	stdout := p.stdout
	if p.asJSON {
		stdout = p.stderr
	}
	code, ran, err := p.run(stdout)
	if err == nil && (ran || p.asJSON) {
		err = p.await(func() (report, error) { return p.report(ctx, code) })
	}
	if err != nil {
		return err
	}
	return code
}

func (p *profiler) serve(ctx context.Context) {
	disregardBrokenPipes() // a browser may leave at any time
	p.server.Serve(ranking.Script, func(version int) ([]byte, error) {
		r, err := p.rank(ctx)
		if err != nil {
			return nil, err
		}
		return render(r, ranking.Page{Title: p.title, Version: version})
	})
	p.note("the live report is at " + p.server.URL())
	if !p.server.IsLoopback() {
		p.note("other machines can read it too, with the program's paths and keys")
	}
}

func render(r *ranking.Ranking, page ranking.Page) ([]byte, error) {
	var html bytes.Buffer
	err := r.WriteHTML(&html, page)
	return html.Bytes(), err
}

// rank returns the ranking so far.
func (p *profiler) rank(ctx context.Context) (*ranking.Ranking, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.activity.Store(new("reading the profile"))
	read := time.Now()
	sites, err := p.inbox.Sites()
	board, boardErr := p.inbox.Board()
	if err = errors.Join(err, boardErr); err != nil {
		return nil, err
	}
	r := new(ranking.Ranking)
	if len(sites) > 0 {
		p.activity.Store(new("reading the source"))
		resolver := p.source(ctx)
		r = ranking.New(sites, p.callsOf(sites, resolver), resolver.Short)
	}
	r.Lost, r.Read = board.Lost, read
	p.activity.Store(new("writing the report"))
	return r, nil
}

// callsOf returns the call of each site. A new stack can change the names of others on its line.
func (p *profiler) callsOf(sites []*inbox.Site, resolver *locknames.Resolver) []locknames.Call {
	isNew := func(s *inbox.Site) bool { _, named := p.calls[s.Stack]; return !named }
	if resolver != p.namedBy || slices.ContainsFunc(sites, isNew) {
		var stacks [][]locknames.Frame
		for _, s := range sites {
			stacks = append(stacks, s.Stack.Frames)
		}
		p.calls, p.namedBy = map[*finding.Stack]locknames.Call{}, resolver
		for i, call := range resolver.Calls(stacks, func(percent int) {
			p.activity.Store(new(fmt.Sprintf("naming the locks of %s: %d%%", count(len(sites), "call stack"), percent)))
		}) {
			p.calls[sites[i].Stack] = call
		}
	}
	calls := make([]locknames.Call, len(sites))
	for i, s := range sites {
		calls[i] = p.calls[s.Stack]
	}
	return calls
}

// A report is all that is left to write.
type report struct {
	stdout, page, pprof, lastPage []byte
	lost                          uint64
}

func (p *profiler) report(ctx context.Context, code exitCode) (out report, err error) {
	r, err := p.rank(ctx)
	if err != nil {
		return out, err
	}
	var stdout, pprof bytes.Buffer
	var failures [4]error
	if p.asJSON {
		failures[0] = r.WriteJSON(&stdout)
	} else {
		stdout.WriteString("\n" + r.Text(p.top))
	}
	if p.pprofFile != "" {
		failures[1] = r.WritePprof(&pprof)
	}
	if p.pageFile != "" {
		out.page, failures[2] = render(r, ranking.Page{Title: p.title})
	}
	if p.server != nil {
		ending := fmt.Sprintf("The program has ended, with status %d. This is the final report.", code)
		out.lastPage, failures[3] = render(r, ranking.Page{Title: p.title, Version: 1, Ending: ending})
	}
	out.stdout, out.pprof, out.lost = stdout.Bytes(), pprof.Bytes(), r.Lost
	return out, errors.Join(failures[:]...)
}

// await writes the report, and shows progress until it is ready. A signal ends the wait, and the
// work is then left to end with the process.
func (p *profiler) await(prepare func() (report, error)) error {
	var out report
	done := make(chan error, 1)
	go func() {
		var err error
		out, err = prepare()
		done <- err
	}()
	for tick, hint := time.Tick(2*time.Second), " (interrupt to stop without a report)"; ; {
		select {
		case <-tick:
			if activity := p.activity.Load(); activity != nil {
				p.note(*activity + hint)
				hint = ""
			}
		case s := <-p.signals:
			p.note("stopped before the report was ready")
			return killedBy(s.(syscall.Signal))
		case err := <-done:
			if err != nil {
				return err
			}
			return p.write(out)
		}
	}
}

func (p *profiler) write(out report) error {
	if p.server != nil {
		p.server.End(out.lastPage)
	}
	// The files come first: whoever reads the standard output may close it early.
	err := errors.Join(p.writeFile(p.pageFile, out.page), p.writeFile(p.pprofFile, out.pprof))
	if _, printErr := p.stdout.Write(out.stdout); !errors.Is(printErr, syscall.EPIPE) {
		err = errors.Join(err, printErr)
	}
	if out.lost > 0 {
		p.note("the ranking lacks " + count(int(out.lost), "record") + ", as a process had no descriptor or disk space left")
	}
	return err
}

func (p *profiler) writeFile(path string, content []byte) error {
	if path == "" {
		return nil
	}
	err := os.WriteFile(path, content, 0o666)
	if err == nil {
		p.note("wrote " + source.Short(p.dir, path))
	}
	return err
}
