//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"syscall"
)

// A witness tells a signal to our whole process group, such as a terminal's Ctrl-C, from one to us
// alone. A command in that group has got the first kind already, and many a server takes a second
// interrupt as the order to quit at once.
//
// Go does not say who sent a signal. So the witness is a cat in our group, which any of them kills:
// if it still echoes, there was none.
type witness struct {
	cat        *exec.Cmd // nil if there is none, and then every signal is passed on
	in, unread *os.File  // both ends stay open, so that writing to a dead cat raises no SIGPIPE
	out        io.Reader
	seen       map[os.Signal]bool // those that have killed a cat, and that saw has not been asked about
}

func witnessFor(cmd *exec.Cmd) *witness {
	w := &witness{seen: map[os.Signal]bool{}}
	if cmd.SysProcAttr == nil || !cmd.SysProcAttr.Setpgid {
		w.start()
	}
	return w
}

func (w *witness) start() {
	cat := exec.Command("/bin/sh", "-c", "ulimit -c 0; PATH=$PATH:/bin:/usr/bin; exec cat") // SIGQUIT must leave no core file
	var err error
	if w.unread, w.in, err = os.Pipe(); err != nil {
		return
	}
	w.cat, cat.Stdin = cat, w.unread
	if w.out, err = cat.StdoutPipe(); err != nil || cat.Start() != nil {
		w.dismiss()
	}
}

// ask replaces a cat that has been killed, and notes the signal.
func (w *witness) ask() {
	if w.cat == nil {
		return
	}
	_, _ = w.in.Write([]byte{'\n'}) // the echo tells
	if n, _ := w.out.Read(make([]byte, 1)); n == 1 {
		return
	}
	cat := w.cat
	w.dismiss()
	if status, ok := cat.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		w.seen[status.Signal()] = true
		w.start()
	}
}

// saw reports whether s, which we have just received, went to the whole group.
func (w *witness) saw(s os.Signal) bool {
	w.ask()
	defer delete(w.seen, s)
	return w.seen[s]
}

// sawAny reports whether the group has got a signal that we have yet to receive.
func (w *witness) sawAny() bool {
	w.ask()
	return len(w.seen) > 0
}

func (w *witness) dismiss() {
	if w.cat != nil {
		_, _ = w.in.Close(), w.unread.Close()
		_ = w.cat.Wait() // the caller looks at its state, if it cares
		w.cat = nil
	}
}
