// Schedsync finds deadlocks and slow locks in a Go program, shows whether the
// schedsync library makes it faster, and switches its module from package sync to
// the library. Run it in that module.
//
// Usage:
//
//	schedsync check [flags] -- go test ./...
//	schedsync profile [flags] -- go test -bench .
//	schedsync try [flags] -- go test ./...
//	schedsync compare [flags] [packages]
//	schedsync migrate [flags] ./...
//	schedsync version
//
// Check reports hangs and possible deadlocks, and profile ranks locks by the time waited.
// Both see every lock of a program, in its dependencies and the standard library too.
// Try runs a go command as if the module imported the library in place of sync.
// Compare runs the module's benchmarks with each of the two, and prints the
// ratios. None of these changes a file. Migrate rewrites the imports in the source
// files, and with -undo restores them.
//
// "schedsync help COMMAND" lists a command's flags. The manual is in the docs
// directory of the library's repository.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/instrument"
	"github.com/schedsync-go/schedsync/internal/finding"
)

const usage = `Usage: schedsync COMMAND [flags] [arguments]

  check -- go test ./... report hangs, and possible deadlocks among all locks of a program
  profile -- go test ... rank all locks of a program by the time waited
  try -- go test ./...   run a go command with schedsync in place of sync
  compare [packages]     run the module's benchmarks both ways, and print the ratios
  migrate ./...          rewrite the imports; -diff only shows that, -undo reverses it
  version                print the version of this command, and of the Go that built it

Only migrate changes files. "schedsync help COMMAND" lists a command's flags.
`

// An app is one run of the program.
type app struct {
	dir            string
	stdin          io.Reader
	stdout, stderr io.Writer
	signals        <-chan os.Signal // every signal that arrives, for try to pass on
}

// An exitCode is an error that has already been reported.
type exitCode int

const (
	failure  exitCode = 1
	badUsage exitCode = 2
)

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

func main() {
	dir, err := os.Getwd()
	if err != nil {
		fmt.Fprintln(os.Stderr, "schedsync:", err)
		os.Exit(int(failure))
	}
	if shim, ok := instrument.FindShim(os.Args[0]); ok {
		a := app{stderr: os.Stderr}
		a.note(shim.Run(context.Background(), os.Args, a.note).Error())
		os.Exit(int(failure))
	}
	ctx, signals := watchSignals()
	a := app{dir, os.Stdin, os.Stdout, os.Stderr, signals}
	os.Exit(int(a.run(ctx, os.Args[1:])))
}

func (a app) run(ctx context.Context, args []string) exitCode {
	err := a.dispatch(ctx, args)
	if code, ok := errors.AsType[exitCode](err); ok {
		return code
	}
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[exitCode](context.Cause(ctx)); ok {
		return code
	}
	a.note(err.Error())
	return failure
}

func (a app) dispatch(ctx context.Context, args []string) error {
	if len(args) == 0 {
		put(a.stderr, usage)
		return badUsage
	}
	switch args[0] {
	case "check":
		return a.checkLocks(ctx, args[1:])
	case "profile":
		return a.profileLocks(ctx, args[1:])
	case "try":
		return a.try(ctx, args[1:])
	case "compare":
		return a.compare(ctx, args[1:])
	case "migrate":
		return a.migrate(ctx, args[1:])
	case "version":
		return a.version(args[1:])
	case "help", "-h", "-help", "--help":
		if len(args) > 1 && args[1] != "-h" {
			return a.dispatch(ctx, []string{args[1], "-h"})
		}
		put(a.stdout, usage)
		return nil
	}
	a.note(fmt.Sprintf("unknown command %q\n%s", args[0], usage))
	return badUsage
}

// put writes a message. There is nowhere to report that this failed.
func put(w io.Writer, text string) { _, _ = io.WriteString(w, text) }

var withinLine = regexp.MustCompile(`[^\n\t]+`)

// note prints a message, which may have the user's names and paths in it. Only its line breaks and
// tabs reach the terminal as controls.
func (a app) note(text string) {
	text = withinLine.ReplaceAllStringFunc(strings.TrimSuffix(text, "\n"), finding.Printable)
	put(a.stderr, "schedsync: "+text+"\n")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// parse parses a command's flags, and returns its other arguments. If mixed,
// flags may also follow those.
func (a app) parse(flags *flag.FlagSet, help string, args []string, mixed bool) ([]string, error) {
	flags.SetOutput(io.Discard)
	var rest []string
	for {
		err := flags.Parse(args)
		switch {
		case errors.Is(err, flag.ErrHelp):
			put(a.stdout, help+"\nFlags:\n")
			flags.SetOutput(a.stdout)
			flags.PrintDefaults()
			return nil, exitCode(0)
		case err != nil:
			return nil, a.misuse(flags, err.Error())
		case !mixed || flags.NArg() == 0:
			return append(rest, flags.Args()...), nil
		}
		rest, args = append(rest, flags.Arg(0)), flags.Args()[1:]
	}
}

func (a app) misuse(flags *flag.FlagSet, problem string) error {
	a.note(fmt.Sprintf("%s\nRun \"schedsync help %s\" for usage.", problem, flags.Name()))
	return badUsage
}
