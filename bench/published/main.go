// Published measures five published caches and two servers with sync and with
// schedsync. Run it in its own directory, on an idle machine:
//
//	go run .                             # a minute or a few, beyond compiling
//	go run . -bench BuntDB -count 9
//	go run . -brief                      # only shows that everything runs
//	go run . -overhead                   # the cost of "schedsync check"
//	go run . -profile -benchtime 100ms   # the cost and the advice of "schedsync profile"
//
// It copies the modules, at the versions in go.mod, into a temporary workspace,
// and builds this package's benchmarks there twice: as they are, and with
// "schedsync try" swapping the modules' import of sync. The two builds then take
// turns. The modules' own dependencies keep sync, and so do the servers'
// clients, which run in the same process and connect over loopback.
//
// What misses a target is measured again, with more rounds. If the miss stands, the
// exit status is 1.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"time"

	"github.com/schedsync-go/schedsync/bench/internal/scratch"
	"github.com/schedsync-go/schedsync/bench/internal/table"
	"github.com/schedsync-go/schedsync/internal/harness"
)

// A subject is a published module.
type subject struct {
	benchmark string // without the prefix Benchmark
	module    string
	cache     bool // or else a server
}

var subjects = []subject{
	{"GolangLRU", "github.com/hashicorp/golang-lru/v2", true},
	{"GoCache", "github.com/patrickmn/go-cache", true},
	{"ConcurrentMap", "github.com/orcaman/concurrent-map/v2", true},
	{"TTLCache", "github.com/jellydator/ttlcache/v3", true},
	{"BuntDB", "github.com/tidwall/buntdb", true},
	{"Miniredis", "github.com/alicebob/miniredis/v2", false},
	{"NATS", "github.com/nats-io/nats-server/v2", false},
}

// options is a checked command line.
type options struct {
	subjects  []subject
	rounds    int
	benchtime time.Duration
	tags      string
	brief     bool
	overhead  bool
	profile   bool
}

func parseFlags(args []string) (options, error) {
	var o options
	fs := flag.NewFlagSet("published", flag.ExitOnError)
	pattern := fs.String("bench", ".", "run the benchmarks whose names match `regexp`")
	fs.IntVar(&o.rounds, "count", 5, "runs of each benchmark on each side")
	fs.DurationVar(&o.benchtime, "benchtime", 250*time.Millisecond, "`duration` of one run")
	fs.StringVar(&o.tags, "tags", "", "build with the tags in `list`")
	fs.BoolVar(&o.brief, "brief", false, "make one short run on each side, and judge no target")
	fs.BoolVar(&o.overhead, "overhead", false, "instead, measure what check costs the caches' own tests")
	fs.BoolVar(&o.profile, "profile", false, "instead, measure the cost and the advice of profile, on the own benchmarks of eight modules")
	if err := fs.Parse(args); err != nil {
		return o, err
	}
	if o.brief {
		o.rounds, o.benchtime = 1, 20*time.Millisecond
	}
	re, err := regexp.Compile(*pattern)
	if err != nil {
		return o, fmt.Errorf("-bench: %w", err)
	}
	if o.subjects = subjects; o.profile {
		o.subjects = profiled
	}
	o.subjects = slices.DeleteFunc(slices.Clone(o.subjects), func(s subject) bool { return !re.MatchString(s.benchmark) })
	switch {
	case fs.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", fs.Arg(0))
	case o.overhead && o.profile:
		return o, errors.New("choose one of -overhead and -profile")
	case o.rounds < 1 || o.benchtime <= 0:
		return o, errors.New("-count and -benchtime must be positive")
	case len(o.subjects) == 0:
		return o, fmt.Errorf("-bench %q matches no benchmark", *pattern)
	}
	return o, nil
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatalf("published: %v", err)
	}
}

// run prints the comparison. A missed target is an error.
func run(args []string) error {
	o, err := parseFlags(args)
	if err != nil {
		return err
	}
	return scratch.Run(func(ctx context.Context, temp string) error {
		log.Print("building schedsync")
		tool, err := scratch.BuildSchedsync(ctx, temp)
		if err != nil {
			return err
		}
		measure := compare
		if o.overhead {
			measure = measureOverhead
		} else if o.profile {
			measure = measureProfile
		}
		targets, err := measure(ctx, workshop{o, temp, tool})
		if err != nil || o.brief {
			return err
		}
		verdicts, err := harness.Judge(targets, log.Default())
		fmt.Print(table.Verdicts(verdicts, table.PlainText))
		return err
	})
}

// A workshop is what a measurement has to work with.
type workshop struct {
	options
	temp string
	tool string // the schedsync command
}
