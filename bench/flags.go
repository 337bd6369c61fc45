package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/chart"
	"github.com/schedsync-go/schedsync/bench/internal/table"
)

// options is a checked command line.
type options struct {
	selections []selection
	style      table.Style
	plot       string // the file to draw in, if any
	quick      bool
}

// parseFlags checks args, so that no mistake surfaces after minutes of
// measuring. For -h it writes to usage and returns [flag.ErrHelp].
func parseFlags(args []string, usage io.Writer) (options, error) {
	var f filter
	fs := flag.NewFlagSet("bench", flag.ContinueOnError)
	fs.SetOutput(io.Discard) // the caller reports errors
	names := fs.String("suite", "mutex", "comma-separated `names` of suites, or all: "+suiteNames())
	fs.Func("cells", "run the cells that match `regexp`, such as 'tiny/g=8/p=1x'", regexpFlag(&f.cells))
	fs.Func("locks", "run the contenders that match `regexp`; the peer always runs", regexpFlag(&f.locks))
	fs.IntVar(&f.rounds, "rounds", 5, "runs of each contender in each cell")
	fs.Func("time", fmt.Sprintf("`duration` of a run (default %v; %v in the wait suite)", defaultWindow, waitWindow),
		windowFlag(&f.window))
	plot := fs.String("plot", "", "draw the first suite's ratios in `file` (.svg or .png)")
	quick := fs.Bool("quick", false, "do not measure suspects again, and so judge no target")
	asMarkdown := fs.Bool("markdown", false, "print Markdown tables")

	if err := fs.Parse(args); err != nil {
		if errors.Is(err, flag.ErrHelp) {
			fs.SetOutput(usage)
			fs.Usage()
		}
		return options{}, err
	}
	if fs.NArg() > 0 {
		return options{}, fmt.Errorf("unexpected argument %q; choose suites with -suite", fs.Arg(0))
	}
	if f.rounds < 1 {
		return options{}, fmt.Errorf("-rounds is %d; it must be at least 1", f.rounds)
	}
	if err := chart.CheckFile(*plot); err != nil {
		return options{}, fmt.Errorf("-plot %s: %w", *plot, err)
	}
	chosen, err := findSuites(*names)
	if err != nil {
		return options{}, err
	}
	opts := options{style: table.PlainText, plot: *plot, quick: *quick}
	if *asMarkdown {
		opts.style = table.Markdown
	}
	opts.selections, err = f.apply(chosen)
	return opts, err
}

func regexpFlag(re **regexp.Regexp) func(string) error {
	return func(s string) (err error) {
		*re, err = regexp.Compile(s)
		return err
	}
}

func windowFlag(d *time.Duration) func(string) error {
	return func(s string) (err error) {
		if *d, err = time.ParseDuration(s); err == nil && *d < time.Millisecond {
			return errors.New("a run must last at least 1ms")
		}
		return err
	}
}

func suiteNames() string {
	var names []string
	for _, s := range suites() {
		names = append(names, s.name)
	}
	return strings.Join(names, ", ")
}

func findSuites(names string) ([]suite, error) {
	all := suites()
	if names == "all" {
		return all, nil
	}
	var found []suite
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(all, func(s suite) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("unknown suite %q; choose all, or from %s", name, suiteNames())
		}
		found = append(found, all[i])
	}
	return found, nil
}
