//go:build unix

package main

import (
	"bufio"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"
)

// signalWhenReady runs the command, signals it once its standard error says
// "Ready", and checks its status.
func (s sandbox) signalWhenReady(signal syscall.Signal, line string) result {
	s.t.Helper()
	cmd := s.command(program, strings.Fields(line)...)
	var stdout strings.Builder
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	check(s.t, err)
	stdin, err := cmd.StdinPipe()
	check(s.t, err)
	check(s.t, cmd.Start())
	var seen string
	for lines := bufio.NewReader(stderr); !strings.Contains(seen, "Ready"); {
		text, err := lines.ReadString('\n')
		if seen += text; err != nil {
			s.t.Fatalf("%v after:\n%s", err, seen)
		}
	}
	check(s.t, cmd.Process.Signal(signal))
	state, err := cmd.Process.Wait() // unlike cmd.Wait, this leaves the pipes open
	check(s.t, err)
	check(s.t, stdin.Close())
	_, err = io.Copy(io.Discard, stderr)
	check(s.t, err)
	_ = cmd.Wait() // for stdout; the process is gone
	if state.ExitCode() != 128+int(signal) {
		s.t.Errorf("%v after %v", state, signal)
	}
	s.leavesNoTemp()
	return result{s.t, stdout.String(), seen}
}

func TestTryPassesOnSignals(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "main.go": `package main
import ("os"; "sync")
var _ sync.Mutex
func main() { println("Ready"); os.Stdin.Read(make([]byte, 1)) }
`})
	s.signalWhenReady(syscall.SIGTERM, "try -- go run .")
}

func TestInterruptedComparePrintsWhatItHas(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "p.go": usesSync, "p_test.go": `package p
import ("testing"; "time")
func BenchmarkQuick(b *testing.B) { Mu.Lock(); Mu.Unlock(); b.ReportMetric(1, "ns/op") }
func BenchmarkReady(b *testing.B) { time.Sleep(time.Hour) }
`})
	s.signalWhenReady(syscall.SIGTERM, "compare -benchtime 1x").says("Quick", "geometric mean")
}

func TestMigrateKeepsModesAndLinks(t *testing.T) {
	before := tree{"m/go.mod": goMod, "m/a/p.go": usesSync, "m/b/doc.go": "package p\n", "m/c/doc.go": "package p\n", "out/p.go": usesSync}
	s := newSandbox(t, before)
	const mode fs.FileMode = 0o551
	check(t, os.Chmod(s.path("m/a/p.go"), mode))
	for link, target := range map[string]string{
		"m/b/p.go": "../a/p.go", "m/c/p.go": "../../out/p.go", "m/dir": "../out", "link": "m",
	} {
		check(t, os.Symlink(target, s.path(link)))
	}
	old, err := os.Open(s.path("m/a/p.go"))
	check(t, err)
	defer func() { check(t, old.Close()) }()

	s.write(tree{"m/b/is.go": isSwapped})
	s.in("link").run(0, "try -- go build ./...")
	check(t, os.Symlink("nowhere", s.path("m/dangling.go")))
	s.in("link").change(0, "migrate ./...").says("skipping c/p.go, a link", "changed 1 file")
	s.holds(before.with(tree{"m/a/p.go": migrated(usesSync), "m/b/is.go": isSwapped}))
	if info, err := os.Stat(s.path("m/a/p.go")); err != nil || info.Mode() != mode {
		t.Errorf("got %v, %v; want mode %v", info, err, mode)
	}
	if data, _ := io.ReadAll(old); string(data) != usesSync {
		t.Errorf("the file was not replaced at once: an earlier reader sees %q", data)
	}
}

func TestKeepHoldsByAnyPath(t *testing.T) {
	s := newSandbox(t, tree{"m/go.mod": goMod, "m/a/p.go": usesSync, "m/b/doc.go": "package p\n"})
	check(t, os.Symlink("../a/p.go", s.path("m/b/p.go")))
	check(t, os.Symlink("m", s.path("link")))
	s.in("m").run(0, "migrate -keep a ./...").says("nothing to change")
	s.in("m").run(0, "migrate -keep ../link/a ./...").says("nothing to change")
	s.in("link").run(0, "migrate -keep ../m/a ./...").says("nothing to change")
}

func TestAFileNameStaysText(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "a\x1b[2J.go": usesSync, "bad/b\x1b[2J.go": "no Go"})
	s.run(1, "migrate ./bad").says(`b\x1b[2J.go`).omits("\x1b")
	s.change(0, "migrate -force .").says(`a\x1b[2J.go`).omits("\x1b")
}
