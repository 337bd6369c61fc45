//go:build probed && linux

package main

import (
	"bufio"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
)

// nextGo names a toolchain that is downloaded, and so lies in the module cache.
const nextGo = "SCHEDSYNC_TEST_TOOLCHAIN"

// onToolchain makes s use a downloaded one.
func (s sandbox) onToolchain(name string) sandbox {
	return s.with("GOTOOLCHAIN="+name, "GOSUMDB="+os.Getenv("GOSUMDB"), "GOPROXY="+os.Getenv("GOPROXY"))
}

// newApp returns a sandbox with testdata/watched. Builds dominate, so they get all CPUs.
func newApp(t *testing.T) sandbox {
	t.Helper()
	goSum, err := os.ReadFile(checkout + "/go.sum")
	check(t, err)
	s := newSandbox(t, tree{
		"go.mod":     goMod + requireLibrary(checkout) + "require example.test/dep v0.0.0\nreplace example.test/dep => ./dep\n",
		"go.sum":     string(goSum),
		"dep/go.mod": "module example.test/dep\n",
	}).with("GOMAXPROCS=4")
	check(t, os.CopyFS(s.root, os.DirFS("testdata/watched")))
	s.goTool("list -mod=mod -test ./...")
	return s
}

// accepts returns the line for the ignore file of each report in JSON.
func (r result) accepts() (lines []string) {
	r.t.Helper()
	var out struct{ Reports []struct{ Ignore string } }
	check(r.t, json.Unmarshal([]byte(r.stdout), &out))
	for _, report := range out.Reports {
		lines = append(lines, report.Ignore)
	}
	slices.Sort(lines)
	return lines
}

func (s sandbox) findsEachCauseOnce(flags string) {
	s.t.Helper()
	want := []string{
		"cycle app.account.mu",
		"cycle app.server.keys app.server.queue",
		"cycle app.server.mu log.Logger.outMu",
		"cycle app.server.ours dep.Registry.mu",
		"recursive-read app.server.config",
	}
	r := s.run(1, "check -json -- go test -timeout=1m -run Order|Standard|Clean "+flags).says("ok ", "5 reports; 1 hidden")
	if got := r.accepts(); !slices.Equal(got, want) {
		s.t.Errorf("reports are %q, want %q\n%s", got, want, r.stdout)
	}
}

func TestProbedCheck(t *testing.T) {
	s := newApp(t)
	s.findsEachCauseOnce(".")
	s.run(1, "check -- go test -vet=off -run Accounts .").says("also show it at", "1 report")
	s.run(1, "check -- go test -vet=off -run Accounts -x .").says("1 report").omits("/compile ").omits("(cached)")
	s.run(0, "check -- go test -vet=off -run Standard .").says("no reports; 1 hidden").omits("outMu")
	s.run(1, "check -std -- go test -vet=off -run Standard .").says("cyclic order: log.Logger.outMu")

	s.change(0, "check -- go test -vet=off -c -o app.test .")
	s.run(0, "check -shake=1 -- ./app.test -test.run=ShakenBubble").says("no reports")
	s.run(2, "check -- ./app.test -test.timeout=1h -test.timeout=1s -test.run=StuckForGood").says("long-wait app.account.mu")
	s = s.with("SCHEDSYNC_WAIT_LIMIT=0.02s")
	s.reportsWhileStuck("long-wait app.server.config", "./app.test", "-test.run=StuckInBubble").says("waits for app.server.config", "holds, app.server.config for reading")
	s.reportsWhileStuck("stalled-grace-period app.server.routes", "./app.test", "-test.run=StuckGrace").says("waits for the readers", "has not ended")
}

// reportsWhileStuck lets a test go on only once the report has been printed.
func (s sandbox) reportsWhileStuck(report string, command ...string) result {
	s.t.Helper()
	cmd := s.command(program, append([]string{"check", "--"}, command...)...)
	stdin, err := cmd.StdinPipe()
	check(s.t, err)
	stderr, err := cmd.StderrPipe()
	check(s.t, err)
	check(s.t, cmd.Start())
	var seen string
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if seen += lines.Text() + "\n"; strings.HasSuffix(lines.Text(), report) {
			check(s.t, stdin.Close())
		}
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 || strings.Count(seen, report) != 1 {
		s.t.Errorf("%v, with:\n%s", err, seen)
	}
	return result{s.t, "", seen}
}

func TestProbedCheckWithRaceOnADownloadedToolchain(t *testing.T) {
	if os.Getenv(nextGo) == "" {
		t.Fatalf("set %s to the name of a toolchain, such as go1.27.3", nextGo)
	}
	s := newApp(t).with("CGO_ENABLED=1", "GORACE=atexit_sleep_ms=0").onToolchain(os.Getenv(nextGo))
	s.findsEachCauseOnce("-race -vet=off .")
	s.run(1, "check -- go test -vet=off -race -run Racy -x .").says("DATA RACE", "no reports").omits("/compile ")
	s.change(0, "check -- go build -race -o hangs.exe ./hangs")
	s.findsWhatIsStuckAtEachEnding()
	s.findsLikelyBugsOnlyIfStrict()
	s.run(0, "profile -- go run -race ./server").ranksTheServer()
}

func TestProbedOnTheOldestToolchain(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "main.go": bank}).with("GOMAXPROCS=4").onToolchain("go1.26.0")
	s.run(1, "check -- go run -gcflags=all=-dwarf=false .").says("cycle main.Account.mu")
}

// The runtime names its constants differently on each system.
func TestProbedBuildForMacOS(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "main.go": bank}).with("GOMAXPROCS=4", "GOOS=darwin", "GOARCH=arm64")
	s.change(0, "profile -- go build", "-gcflags=all=-N -l -dwarf=false").says("built to be watched")
}
