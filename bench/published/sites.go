package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/schedsync-go/schedsync/internal/harness"
)

// manySites returns a program with n calls of Lock. Each thousand share a package variable.
func manySites(n int) []byte {
	const inFunction = 100
	text := []byte("package main\n\nimport \"sync\"\n\nfunc main() {\n\tfor _, f := range all {\n\t\tf()\n\t}\n\tprintln(\"done\")\n}\n\nvar all = []func(){\n")
	for f := range n / inFunction {
		text = fmt.Appendf(text, "\tf%d,\n", f)
	}
	text = append(text, "}\n"...)
	for f := range n / inFunction {
		if f%10 == 0 {
			text = fmt.Appendf(text, "\nvar mu%d sync.Mutex\n", f/10)
		}
		text = fmt.Appendf(text, "\nfunc f%d() {\n%s}\n", f, strings.Repeat(fmt.Sprintf("\tmu%d.Lock()\n\tmu%[1]d.Unlock()\n", f/10), inFunction))
	}
	return text
}

// A bigReport is what a user sees of the report on such a program.
type bigReport struct {
	silence, toEnd time.Duration // the longest between two lines; from the program's end, or from a signal
	page           int64
}

// measureSites prints how profile copes with 100,000 call sites, and returns the targets.
func (w workshop) measureSites(ctx context.Context) ([]harness.Target, error) {
	n, dir := 100_000, filepath.Join(w.temp, "sites")
	if w.brief {
		n = 1000
	}
	log.Printf("building a program with %d call sites", n)
	err := errors.Join(os.Mkdir(dir, 0o700), os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module sites\n\ngo 1.26\n"), 0o600),
		os.WriteFile(filepath.Join(dir, "main.go"), manySites(n), 0o600))
	if err == nil {
		_, err = w.run(ctx, dir, "profile", "go", "build", "-gcflags=-N -l", "-o", "sites.exe")
	}
	if err != nil {
		return nil, err
	}
	const whole, stopped = 0, 1
	trial, err := try("many sites", 1, 2, func(side int) (bigReport, error) { return w.bigReport(ctx, dir, side == stopped) })
	if err != nil {
		return nil, err
	}
	fmt.Printf("\nThe report on %d call sites takes %s.\n", n, harness.Nanoseconds(float64(trial.First[0][whole].toEnd)))
	figure := func(side int, of func(bigReport) float64) []harness.Case {
		return []harness.Case{trial.Case("many sites", func(r harness.Rounds[bigReport]) harness.Series { return r.Figures(side, of) })}
	}
	return []harness.Target{
		{About: "100,000 call sites: longest silence", Goal: harness.EachAtMost(3), Unit: " s", Cases: figure(whole, func(r bigReport) float64 { return r.silence.Seconds() })},
		{About: "from a signal to the exit", Goal: harness.EachAtMost(1), Unit: " s", Cases: figure(stopped, func(r bigReport) float64 { return r.toEnd.Seconds() })},
		{About: "the page", Goal: harness.EachAtMost(5), Unit: " MB", Cases: figure(whole, func(r bigReport) float64 { return float64(r.page) / 1e6 })},
	}, nil
}

// bigReport profiles the program in dir. If stop is set, it answers the first line of progress with a signal.
func (w workshop) bigReport(ctx context.Context, dir string, stop bool) (r bigReport, err error) {
	cmd := exec.CommandContext(ctx, w.tool, "profile", "-html", "page.html", "--", "./sites.exe")
	cmd.Dir, cmd.Stdout, cmd.Env = dir, io.Discard, append(os.Environ(), "GOWORK=off")
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return r, err
	}
	var start, last time.Time
	for lines, n := bufio.NewScanner(stderr), 0; lines.Scan(); n, last = n+1, time.Now() {
		if n > 0 {
			r.silence = max(r.silence, time.Since(last))
		}
		if n == 0 || n == 1 && stop {
			start = time.Now()
		}
		if n == 1 && stop {
			_ = cmd.Process.Signal(syscall.SIGTERM) // it may have finished
		}
	}
	err = cmd.Wait()
	if r.toEnd = time.Since(start); stop {
		return r, ctx.Err()
	}
	page, statErr := os.Stat(filepath.Join(dir, "page.html"))
	if err = errors.Join(err, statErr); err == nil {
		r.page = page.Size()
	}
	return r, err
}
