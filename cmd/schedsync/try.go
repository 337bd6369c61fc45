package main

import (
	"bytes"
	"context"
	"io"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/gocmd"
)

const tryHelp = `Usage: schedsync try [flags] -- go test|run|build|vet|install|list [arguments]

Try runs the go command with schedsync in place of sync throughout the current
module or workspace. It changes no file, and exits with the command's status.
`

func (a app) try(ctx context.Context, args []string) error {
	flags, o := a.newFlags("try")
	args, err := a.parse(flags, tryHelp, args, false)
	if err != nil {
		return err
	}
	if len(args) == 0 || args[0] != "go" {
		return a.misuse(flags, "try runs a go command, as in: schedsync try -- go test ./...")
	}
	command, err := gocmd.ParseCommand(args[1:])
	if err != nil {
		return a.misuse(flags, err.Error())
	}
	s, err := a.open(ctx, o, command)
	if err != nil {
		return err
	}
	defer s.Close()
	if s.Swaps() == 0 {
		a.note("no file has a lock of sync to swap; running the command anyway")
	}

	// The command gets the signals themselves, and all the time it wants.
	cmd := s.Command(context.WithoutCancel(ctx))
	messages := &lineFilter{to: a.stderr, filter: s.RestorePaths}
	cmd.Stdin, cmd.Stdout, cmd.Stderr = a.stdin, a.stdout, messages
	if command.Verb == "run" {
		cmd.Stderr = a.stderr // the program may want its terminal
	}
	reports := &lineFilter{to: a.stdout, filter: s.RestorePaths}
	if s.ReportsOnStdout() {
		cmd.Stdout = reports
	}
	code, err := supervise(cmd, a.signals)
	reports.flush()
	messages.flush()
	if err != nil {
		return err
	}
	if code != 0 {
		// If this fails too, the command has already said why.
		if d, _ := s.Diagnose(ctx); d.String() != "" {
			a.note(d.String())
		}
	}
	return code
}

// A lineFilter passes whole lines through a function.
type lineFilter struct {
	to      io.Writer
	filter  func(string) string
	partial []byte
}

func (f *lineFilter) Write(p []byte) (int, error) {
	end := bytes.LastIndexByte(p, '\n') + 1
	if end > 0 {
		f.partial = append(f.partial, p[:end]...)
		f.flush()
	}
	f.partial = append(f.partial, p[end:]...)
	return len(p), nil
}

func (f *lineFilter) flush() {
	if len(f.partial) > 0 {
		put(f.to, f.filter(string(f.partial)))
	}
	f.partial = f.partial[:0]
}
