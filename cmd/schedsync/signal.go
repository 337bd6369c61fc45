package main

import (
	"context"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// watchSignals keeps signals from ending the program before it has removed its
// temporary files. The first one ends the context, with an exitCode as the
// cause, and all go to the channel.
func watchSignals() (context.Context, <-chan os.Signal) {
	in, out := make(chan os.Signal, 4), make(chan os.Signal, 4)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(in, s)
		}
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		for s := range in {
			cancel(killedBy(s.(syscall.Signal)))
			out <- s
		}
	}()
	return ctx, out
}

// disregardBrokenPipes leaves a write to a closed socket or pipe with just its error. Ignoring the
// signal would make the command ignore it too.
func disregardBrokenPipes() {
	signal.Reset(syscall.SIGPIPE)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
}

// killedBy returns the status that a shell gives a process that s has ended.
func killedBy(s syscall.Signal) exitCode { return exitCode(128 + int(s)) }

// supervise runs cmd, passes on the signals that it has not got itself, and returns its status.
// Signals that are left in the channel afterwards have come after its end.
func supervise(cmd *exec.Cmd, signals <-chan os.Signal) (exitCode, error) {
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	w := witnessFor(cmd)
	defer w.dismiss()
	for {
		select {
		case s := <-signals:
			if !w.saw(s) {
				passOn(cmd, s)
			}
		case err := <-done:
			drain(signals, w)
			if cmd.ProcessState == nil {
				return 0, err
			}
			if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
				return killedBy(status.Signal()), nil
			}
			return exitCode(cmd.ProcessState.ExitCode()), nil
		}
	}
}

// drain takes the signals that were sent while the command ran. The one that has ended it may not
// have reached us yet.
func drain(signals <-chan os.Signal, w *witness) {
	for limit := time.After(time.Second); len(signals) > 0 || w.sawAny(); {
		select {
		case s := <-signals:
			w.saw(s)
		case <-limit:
			return
		}
	}
}
