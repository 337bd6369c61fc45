package main

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/table"
)

// options is a checked command line.
type options struct {
	modules, fetch bool
	match, tools   *regexp.Regexp
	runs           int
	timeout        time.Duration
	schedsync      string // an absolute path
	out            string
	verbose        bool
	style          table.Style
}

func parseFlags(args []string) (options, error) {
	o := options{match: regexp.MustCompile(""), tools: regexp.MustCompile("")}
	fs := flag.NewFlagSet("hangs", flag.ExitOnError)
	fs.BoolVar(&o.modules, "modules", false, "run the tests of published modules, not GoBench")
	fs.BoolVar(&o.fetch, "fetch", false, "only download the modules and what their tests import")
	fs.TextVar(o.match, "match", o.match, "run the bugs or modules whose names match `regexp`")
	fs.TextVar(o.tools, "tools", o.tools, "run the tools whose names match `regexp`")
	fs.IntVar(&o.runs, "runs", 0, "runs with each tool (default 3 at most for a bug, 1 for a module)")
	fs.DurationVar(&o.timeout, "timeout", 0, "end a run after `duration` (default 10s for a bug, 3m for a module)")
	fs.Func("schedsync", "use the binary at `path`, rather than build ../cmd/schedsync", func(path string) (err error) {
		o.schedsync, err = filepath.Abs(path)
		return err
	})
	fs.StringVar(&o.out, "out", "", "write each run's reports and output to `directory`")
	fs.BoolVar(&o.verbose, "v", false, "print a row for each bug, with the kinds found")
	markdown := fs.Bool("markdown", false, "print the tables as Markdown")
	if err := fs.Parse(args); err != nil {
		return o, err
	}
	switch {
	case fs.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", fs.Arg(0))
	case o.runs < 0 || o.timeout < 0:
		return o, errors.New("-runs and -timeout must not be negative")
	}
	runs, timeout := 3, 10*time.Second
	if o.modules {
		runs, timeout = 1, 3*time.Minute
	}
	if o.runs == 0 {
		o.runs = runs
	}
	if o.timeout == 0 {
		o.timeout = timeout
	}
	if *markdown {
		o.style = table.Markdown
	}
	return o, nil
}

// matching returns the items whose names match re.
func matching[T fmt.Stringer](items []T, re *regexp.Regexp) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !re.MatchString(item.String()) })
}
