// Hangs measures what "schedsync check" finds, and what it costs. Run it in the
// directory of the bench module:
//
//	go run ./hangs                          # GoBench, with check and its peers
//	go run ./hangs -v -match Etcd -tools check
//	go run ./hangs -modules -out reports    # the tests of eight published modules
//
// # GoBench
//
// The bugs are the port of GoBench in GOROOT. Each tool gets its own build of
// them, with their sleeps and yields, and has found a bug if it reports anything
// in any run. The wait limit is 200 ms. The tools are:
//
//	check         the port without its calls of the leak profile
//	strict-shake  the same, with -strict -shake
//	leak-profile  the port as it is
//	goleak        goleak.Find in place of the leak profile
//	go-deadlock   its Mutex and RWMutex in place of those of sync
//
// Most bugs end sooner than the wait limit. So that go-deadlock's timers can
// fire, its build sleeps for twice the limit in place of the leak profile.
//
// # Modules
//
// With -modules, it times a selection of each module's tests plainly and under
// the tools check and strict, with building left out, and counts the reports.
// The modules are copied to the user's cache directory, and stay there so that
// the files named in a report can be read. The selections use loopback only,
// though yamux's tests listen on all interfaces. After a run with -fetch, they
// need no other network.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/schedsync-go/schedsync/bench/internal/measure"
	"github.com/schedsync-go/schedsync/bench/internal/scratch"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatalf("hangs: %v", err)
	}
}

// run prints the comparison. A missed bug or a report is a result, not an error.
func run(args []string) error {
	o, err := parseFlags(args)
	if err != nil {
		return err
	}
	return scratch.Run(func(ctx context.Context, temp string) (err error) {
		if o.fetch {
			return fetchModules(ctx, o)
		}
		if o.out != "" {
			if err := os.MkdirAll(o.out, 0o750); err != nil {
				return err
			}
		}
		if o.schedsync == "" {
			if o.schedsync, err = scratch.BuildSchedsync(ctx, temp); err != nil {
				return err
			}
		}
		fmt.Println(measure.Machine())
		if o.modules {
			return compareModules(ctx, temp, o)
		}
		return compareOnGoBench(ctx, temp, o)
	})
}
