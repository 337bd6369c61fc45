package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func openTerminal(t *testing.T) (keyboard, terminal *os.File) {
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	check(t, err)
	t.Cleanup(func() { check(t, keyboard.Close()) })
	check(t, unix.IoctlSetPointerInt(int(keyboard.Fd()), unix.TIOCSPTLCK, 0))
	n, err := unix.IoctlGetInt(int(keyboard.Fd()), unix.TIOCGPTN)
	check(t, err)
	terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", n), os.O_RDWR|syscall.O_NOCTTY, 0)
	check(t, err)
	t.Cleanup(func() { check(t, terminal.Close()) })
	return keyboard, terminal
}

const countsInterrupts = `package main
import ("fmt"; "os"; "os/signal"; "syscall")
func main() {
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	fmt.Println("ready")
	for s := range signals {
		if fmt.Println(s); s == syscall.SIGTERM {
			os.Exit(3)
		}
	}
}
`

func TestAProgramInATerminalGetsEachInterruptOnce(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "main.go": countsInterrupts})
	s.goTool("build -o server .")
	keyboard, terminal := openTerminal(t)
	cmd := s.command(program, "check", "--", "./server")
	cmd.Stdin, cmd.SysProcAttr = terminal, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	lines := bufio.NewReader(stdout)
	expect := func(want string) {
		t.Helper()
		if line, err := lines.ReadString('\n'); strings.TrimSpace(line) != want {
			t.Errorf("the program says %q (%v), want %s", line, err, want)
		}
	}
	expect("ready")
	check(t, cmd.Process.Signal(os.Interrupt)) // this one must be passed on
	expect("interrupt")

	// With the command stopped, a second interrupt could not merge with the terminal's.
	check(t, cmd.Process.Signal(syscall.SIGSTOP))
	_, err = keyboard.WriteString("\x03")
	check(t, err)
	expect("interrupt")
	check(t, cmd.Process.Signal(syscall.SIGCONT))
	check(t, cmd.Process.Signal(syscall.SIGTERM))
	expect("terminated")
	_, _ = io.Copy(io.Discard, lines) // Wait says what went wrong
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 3 {
		t.Errorf("got %v, want the program's status", err)
	}
}
