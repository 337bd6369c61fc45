//go:build probed && linux

package main

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// play checks some scenes of testdata/watched/hangs in one run, and compares the lines that would
// accept its reports. Each scene's status is printed after its name.
func (s sandbox) play(flags, scenes string, want ...string) result {
	s.t.Helper()
	script := `for scene in ` + scenes + `; do ./hangs.exe $scene; echo "$scene $?" >&2; done`
	r := s.change(min(len(want), 1), "check -json "+flags+" -- sh -c", script)
	if got := r.accepts(); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		s.t.Errorf("%s: reports are %q, want %q\n%s", scenes, got, want, r.stderr)
	}
	return r
}

const soundScenes = "busy sleeping exiting frozen heir grandchild timer queue full late killed memory"

func (s sandbox) findsWhatIsStuckAtEachEnding() {
	s.t.Helper()
	s.play("", "return exit panic signal quit chain channel group cond pipe",
		"stuck main.byReturn", "stuck main.byExit", "stuck main.byPanic", "stuck main.bySignal", "stuck main.byQuit", "stuck main.first",
		"stuck main.sender.mu", "stuck main.closer.mu", "stuck main.sleeper.mu",
	).says(`"hiddenStandard": 1`, "return 0", "exit 3", "on purpose", "panic 2", "signal 143", "SIGQUIT", "quit 2").omits("DATA RACE")
}

func (s sandbox) findsLikelyBugsOnlyIfStrict() {
	s.t.Helper()
	const scenes = "gates reads contended forward backward held lucky leak pipe parent starved"
	always := []string{
		"cycle main.ungated.mu", "cycle main.once.mu", "cycle main.ourOnce.mu", "cycle main.late.mu",
		"cycle main.contended.inner main.contended.mu", "cycle main.child.mu", "cycle main.starved.mu",
	}
	s.play("", scenes, always...)
	s.play("-strict", scenes, append(always,
		"cycle main.account.mu main.client.mu", "held-at-exit main.cache.mu", "wait-group main.flusher.mu", "stuck-goroutine main.leakOnChannel",
		"stuck io.pipe.wrMu",
	)...).omits("DATA RACE")
}

func TestProbedHangs(t *testing.T) {
	s := newApp(t)
	s.change(0, "check -- go build -o hangs.exe ./hangs")
	s.findsWhatIsStuckAtEachEnding()
	s.findsLikelyBugsOnlyIfStrict()
	// With cgo, as under -race, the runtime never finds that all goroutines are asleep.
	s.play("", "copy reenter", "long-wait main.table.mu", "long-wait log.Logger.outMu").says("all goroutines are asleep", "copy 2")
	s.play("", soundScenes).says("late 0", "killed 143", "memory 0", "no reports")

	s.run(1, "check -- ./hangs.exe chain").says("waits for main.second", "holds, main.second", "waits for main.first", "holds, main.first", "has ended", "1 report")
	s.run(1, "check -- ./hangs.exe group").says("holds, main.closer.mu", "stuck for good", "sync.(*WaitGroup).Wait", "(*closer).close")
	s.expect(0, s.command("./hangs.exe", "return")).says("(like 2 others) waits for lock #", "has ended")
	s.run(1, "check -- sh -c", "ulimit -f 0; ./hangs.exe child 2>/dev/null").says("1 finding got lost").omits("no reports")

	s.change(1, "check -sarif hangs.sarif -- ./hangs.exe channel")
	if log, _ := os.ReadFile(s.path("hangs.sarif")); !strings.Contains(string(log), `"uri": "hangs/exit.go"`) {
		t.Errorf("the log is:\n%s", log)
	}

	plain, shaken := s.run(0, "check -- ./hangs.exe shake"), s.run(0, "check -shake=7 -- ./hangs.exe shake").says("-shake=7")
	if strings.Count(shaken.stderr, "x") < 3+strings.Count(plain.stderr, "x") {
		t.Errorf("goroutines overtake no more often if shaken:\n%s%s", plain.stderr, shaken.stderr)
	}
	s.run(1, "check -- sh -c", "kill $(./hangs.exe orphan &)").says("stuck main.byOrphan")

	s = s.with("SCHEDSYNC_WAIT_LIMIT=100ms")
	s.reportsWhileStuck("long-wait main.neverFree", "./hangs.exe", "timeouts").says("holds, main.neverFree")
	s.reportsWhileStuck("long-wait main.permits", "./hangs.exe", "permits").says("(like 1 other) took permits", "main.losePermit", "has ended")
	s.reportsWhileStuck("long-wait main.slow", "./hangs.exe", "slow").says("holds, main.slow", "is now", "main.awaitInput")
	s.reportsWhileStuck("stuck main.sender.mu", "./hangs.exe", "unwanted").says("[chan send]")
}
