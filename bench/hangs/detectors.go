package main

import "github.com/schedsync-go/schedsync/bench/internal/scratch"

// waitLimit is how long a bug may wait for a lock, for the tools that have a limit.
const waitLimit = "200ms"

// A detector is a tool that is tried on GoBench.
type detector struct {
	name       string
	rewrite    *rewrite // nil leaves the port as it is
	support    string   // the source of a file to add to the port
	env        []string // for the build and the runs
	check      bool     // whether the build and the runs go through check
	checkFlags []string
	read       func(scratch.Outcome) (findings, error)
}

func (d detector) String() string { return d.name }

var detectors = []detector{
	checkDetector("check"),
	checkDetector("strict-shake", "-strict", "-shake"),
	{name: "leak-profile", env: []string{"GOEXPERIMENT=goroutineleakprofile"}, read: readLeakProfile},
	{name: "goleak", rewrite: &rewrite{atEnd: "findLeaks()"}, support: goleakSupport, read: readGoleak},
	{
		name:    "go-deadlock",
		rewrite: &rewrite{atEnd: "outlastLimit()", locks: "github.com/sasha-s/go-deadlock"},
		support: goDeadlockSupport,
		read:    readGoDeadlock,
	},
}

func checkDetector(name string, flags ...string) detector {
	return detector{
		name: name, rewrite: &rewrite{}, env: []string{"SCHEDSYNC_WAIT_LIMIT=" + waitLimit},
		check: true, checkFlags: flags, read: readCheck,
	}
}

// peerModules is what the support files import, directly or not.
var peerModules = []string{"go.uber.org/goleak", "github.com/sasha-s/go-deadlock", "github.com/petermattis/goid"}

const goleakSupport = `package main

import (
	"fmt"

	"go.uber.org/goleak"
)

func findLeaks() {
	if err := goleak.Find(); err != nil {
		fmt.Println(err)
	}
}
`

const goDeadlockSupport = `package main

import (
	"time"

	"github.com/sasha-s/go-deadlock"
)

func init() { deadlock.Opts.DeadlockTimeout, _ = time.ParseDuration("` + waitLimit + `") }

func outlastLimit() { time.Sleep(2 * deadlock.Opts.DeadlockTimeout) }
`
