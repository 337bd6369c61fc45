//go:build probed && linux

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// matches checks the standard output against patterns, in which a space stands for any number.
func (r result) matches(patterns ...string) {
	r.t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(strings.ReplaceAll(pattern, " ", " +")).MatchString(r.stdout) {
			r.t.Errorf("no %s in:\n%s", pattern, r.stdout)
		}
	}
}

// ranksTheServer checks what does not depend on timing.
func (r result) ranksTheServer() {
	r.t.Helper()
	r.matches(
		`advice\nmain.store.disk \S+ 2 50.0% 0% .* shorten the hold`,
		`main.shard.mu 0s 400000 0% 75.0% - - \S+ \S+ leave it`,
		`main.store.index \S+ms 2 50.0% 50.0% `,
		`main.store.ours \S+ms 2 50.0% 0% `,
		`log.Logger.outMu \S+ms \d \S+ 0% .* out of the swap's reach`,
		`caused \S+ main.\(\*store\).flush .*main.go:41\n waited \S+ main.\(\*store\).load .*main.go:48\n held \S+ main.\(\*store\).flush`,
	)
}

func TestProbedProfile(t *testing.T) {
	s := newApp(t)
	s.change(0, "profile -html page.html -- go run ./server").ranksTheServer()
	if page := s.read()["page.html"]; !strings.Contains(page, "main.store.disk") || !strings.Contains(page, "<rect") {
		t.Errorf("the page is:\n%s", page)
	}
	s.signalWhenReady(syscall.SIGTERM, "profile -- go run ./server wait").ranksTheServer()
	s.change(0, "profile -- go build -o server.exe ./server")
	s.signalWhenReady(syscall.SIGINT, "profile -- ./server.exe wait").ranksTheServer()

	s.change(0, "profile -- go build -o blame.exe ./blame")
	s.blamesTheRealCallers()
	s.judgesBenchmarksOneByOne()
	s.showsAStuckProgramLive()
	s.stopsReportingAtASignal()
}

type profiledLock struct {
	Name, Advice string
	Change       struct{ Function string }
	Acquisitions int
	Waits, Holds struct{ TotalNs, LongestNs time.Duration }
	Calls        []struct {
		Function string
		CausedNs time.Duration
	}
	Keys    []struct{ Key string }
	Ongoing []struct {
		Role, Function string
		AgeNs          time.Duration
		Ended          bool
		Others         int
	}
	Benchmarks []struct {
		Name                string
		Acquisitions, Reads int
	}
}

func (r result) locks() map[string]profiledLock {
	r.t.Helper()
	var report struct{ Locks []profiledLock }
	check(r.t, json.Unmarshal([]byte(r.stdout), &report))
	locks := map[string]profiledLock{}
	for _, l := range report.Locks {
		locks[l.Name] = l
	}
	return locks
}

func (s sandbox) blamesTheRealCallers() {
	locks := s.change(3, "profile -json -pprof locks.pb -- ./blame.exe").locks()
	expect := func(name string, ok func(l profiledLock) bool) {
		s.t.Helper()
		if l, found := locks[name]; !found || !ok(l) {
			s.t.Errorf("%s is %+v", name, l)
		}
	}
	expect("main.db.log", func(l profiledLock) bool {
		return l.Acquisitions == 400_003 && l.Advice == "shorten the hold" && l.Change.Function == "main.(*db).write" &&
			l.Calls[0].CausedNs > l.Waits.TotalNs*9/10 && l.Holds.LongestNs > l.Waits.TotalNs/2 && len(l.Ongoing) == 0
	})
	expect("main.db.index", func(l profiledLock) bool {
		return l.Acquisitions == 200_001 && l.Waits.TotalNs == 0 && l.Calls[0].Function == "main.(*db).lookUp"
	})
	expect("main.db.baton", func(l profiledLock) bool { return l.Acquisitions == 2000 && len(l.Ongoing) == 0 })
	expect("main.db.shards", func(l profiledLock) bool { return l.Acquisitions == 4000 && len(l.Ongoing) == 0 })
	expect("main.db.handed", func(l profiledLock) bool { return l.Acquisitions == 300 && len(l.Ongoing) == 0 })
	expect("main.db.table", func(l profiledLock) bool { return len(l.Ongoing) == 1 && l.Ongoing[0].Function == "main.(*db).leak" })
	expect("main.db.users", func(l profiledLock) bool { return fmt.Sprint(l.Keys) == `[{"hot\x1b"} {"cold"}]` })
	expect("dep.Registry.mu", func(l profiledLock) bool { return l.Calls[0].Function == "main.main" })
	expect("main.db.stuck", func(l profiledLock) bool {
		o := l.Ongoing
		return len(o) == 2 && o[0].Role == "holds" && !o[0].Ended && o[0].Function == "main.(*db).serve" && o[0].AgeNs > 0 &&
			o[1].Role == "waits" && o[1].Others == 2 && l.Advice == "shorten the hold"
	})
	expect("main.db.forgotten", func(l profiledLock) bool { return len(l.Ongoing) == 1 && l.Ongoing[0].Ended })

	s.goTool("tool pprof -top -tagfocus=lock=db.log locks.pb").matches(`Type: waiting`, `flat%.*\n.* main.\(\*db\).read\n`)
	s.goTool("tool pprof -top -tagfocus=lock=db.log -sample_index=holding locks.pb").matches(`flat%.*\n.* main.\(\*db\).write\n`)
}

func (s sandbox) judgesBenchmarksOneByOne() {
	l := s.run(0, "profile -json -- go test -vet=off -bench . -benchtime 5000x ./blame").says("PASS").locks()["main.shared"]
	got := fmt.Sprint(l.Benchmarks)
	if l.Acquisitions != 2*(5001+2*18) || len(l.Benchmarks) != 2 || !strings.Contains(got, "/read-4 5001 5001}") || !strings.Contains(got, "/write-4 5001 0}") {
		s.t.Errorf("got %+v", l)
	}
}

func (s sandbox) showsAStuckProgramLive() {
	cmd := s.command(program, "profile", "-http", ":0", "--", "sh", "-c", "./blame.exe wait; exit $?")
	stdin, err := cmd.StdinPipe()
	check(s.t, err)
	stderr, err := cmd.StderrPipe()
	check(s.t, err)
	check(s.t, cmd.Start())
	var url string
	for lines := bufio.NewScanner(stderr); lines.Scan() && lines.Text() != "Ready"; {
		url = regexp.MustCompile(`http://127.0.0.1:\d+/`).FindString(url + lines.Text())
	}
	var transport http.Transport
	defer transport.CloseIdleConnections()
	get := func(query string) result {
		response, err := (&http.Client{Transport: &transport}).Get(url + query)
		check(s.t, err)
		page, err := io.ReadAll(response.Body)
		check(s.t, err)
		check(s.t, response.Body.Close())
		return result{s.t, string(page), ""}
	}
	get("").says("The program is running", "right now", "main.db.stuck", "holds for", "main.(*db).serve", "waits for", "and 2 more", "Hottest keys")
	check(s.t, cmd.Process.Signal(syscall.SIGPIPE)) // as when a browser leaves; it would end the shell
	check(s.t, stdin.Close())
	for version := 1; !strings.Contains(get(fmt.Sprint("?after=", version)).stdout, "has ended, with status 3"); {
		version++
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 3 {
		s.t.Errorf("got %v, want the program's status", err)
	}
}

// stopsReportingAtASignal keeps the report from being finished, by a go command that never answers.
func (s sandbox) stopsReportingAtASignal() {
	check(s.t, os.WriteFile(s.path("dep/go"), []byte("#!/bin/sh\nwhile kill -0 $PPID; do sleep 0.1; done\n"), 0o700))
	cmd := s.with("PATH="+s.path("dep")+":"+os.Getenv("PATH")).command(program, "profile", "--", "./blame.exe")
	stderr, err := cmd.StderrPipe()
	check(s.t, err)
	check(s.t, cmd.Start())
	lines := bufio.NewReader(stderr)
	progress, err := lines.ReadString('\n')
	check(s.t, err)
	check(s.t, cmd.Process.Signal(syscall.SIGTERM))
	rest, err := io.ReadAll(lines)
	check(s.t, err)
	result{s.t, progress, string(rest)}.says("interrupt to stop", "stopped before the report was ready")
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 128+int(syscall.SIGTERM) {
		s.t.Errorf("got %v after a signal", err)
	}
	s.leavesNoTemp()
}
