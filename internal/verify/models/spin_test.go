//go:build spin

package models

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A search is one run of Spin.
type search struct {
	model    string // the file, without .pml
	defines  string // the model's switches, separated by spaces
	violates string // part of the assertion that must fail, or "" if none may
}

var searches = []search{
	{"rcu", "FIRST=1 SECOND=1", ""},
	{"rwmutex", "FIRST=1 SECOND=1 CENTRAL", ""},
	{"mutex", "THREADS=3 SPIN CANCEL HAND_OFF REQUEST", ""},
	{"rwmutex", "FIRST=1 SECOND=0 SWEEP", ""},
	{"rwmutex", "FIRST=1 SECOND=1 CENTRAL TRY", ""},
	{"rwmutex", "FIRST=1 SECOND=0 BYSTANDER REFUSAL", ""},
	{"mutex", "THREADS=2 SPIN CANCEL HAND_OFF REQUEST FENCED", ""},
	{"rwmutex", "FIRST=2 SECOND=0 CENTRAL SWITCH", ""},
	{"rwmutex", "FIRST=1 SECOND=0 MIGRATE", ""},
	{"rcu", "FIRST=1 SECOND=0 BYSTANDER", ""},
	{"rcu", "FIRST=2 SECOND=0", ""},
	{"rcu", "FIRST=1 SECOND=0 MIGRATE", ""},
	{"mutex", "THREADS=2 SPIN CANCEL HAND_OFF REQUEST BYSTANDER REFUSAL", ""},

	{"rwmutex", "FIRST=1 SECOND=0 TRY BYSTANDER LIGHT_FIRST", "besideReader"},
	{"rcu", "FIRST=1 SECOND=0 BYSTANDER LIGHT_FIRST", "graceTooShort"},

	{"mutex", "THREADS=2 NO_MEMBARRIER", "lostWakeUp"},
	{"mutex", "THREADS=2 REFUSAL NO_STOP", "lostWakeUp"},
	{"mutex", "THREADS=2 BYSTANDER SETTLE_EARLY", "lostWakeUp"},
	{"mutex", "THREADS=2 BYSTANDER TRUST_DRAINING", "lostWakeUp"},
	{"mutex", "THREADS=2 BYSTANDER ANYONE_SETTLES", "lostWakeUp"},
	{"mutex", "THREADS=2 NO_OTHERS", "lostWakeUp"},
	{"mutex", "THREADS=2 NO_LATE_FENCE", "lostWakeUp"},
	{"mutex", "THREADS=2 FENCED NO_LATE_FENCE", "lostWakeUp"},
	{"mutex", "THREADS=2 STATE_FIRST", "lostWakeUp"},
	{"mutex", "THREADS=2 HAND_OFF NO_LOCKED_FREE", "lostWakeUp"},
	{"mutex", "THREADS=3 CANCEL NO_PASS_ON", "lostWakeUp"},
	{"mutex", "THREADS=2 REQUEST NO_RETRACT", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 NO_OTHERS", "besideReader"},
	{"rwmutex", "FIRST=1 SECOND=0 NO_OWN_FENCE", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 NO_MODE", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 NO_WAKE_FENCE", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 NO_YIELD_ORDER", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 CENTRAL NO_REPAY", "lostWakeUp"},
	{"rwmutex", "FIRST=1 SECOND=0 TRY NO_TRY_FENCE", "besideReader"},
	{"rwmutex", "FIRST=1 SECOND=0 TRY NO_TRYING", "besideReader"},
	{"rwmutex", "FIRST=1 SECOND=0 SWEEP NO_SWEEP_FENCE", "revokedUnderReader"},
	{"rwmutex", "FIRST=1 SECOND=0 SWEEP NO_LIVE", "besideReader"},
	{"rcu", "FIRST=1 SECOND=0 NO_OTHERS", "graceTooShort"},
	{"rcu", "FIRST=1 SECOND=0 NO_OWN_FENCE", "lostWakeUp"},
	{"rcu", "FIRST=1 SECOND=1 NO_UNPARK_FENCE", "lostWakeUp"},
}

var (
	violation = regexp.MustCompile(`(?m)^pan:\d+: assertion violated .*$`)
	stored    = regexp.MustCompile(`\S+ states, stored`)
	// The verifier reports no errors, and exits with 0, when it gives up.
	gaveUp = regexp.MustCompile(`Search not completed|depth too small|out of memory|MEMLIM bound`)
)

func TestModels(t *testing.T) {
	for _, s := range searches {
		t.Run(s.model+" "+s.defines, func(t *testing.T) {
			t.Parallel()
			report := s.verify(t)
			t.Log(stored.FindString(report))
			switch {
			case s.violates != "":
				if !strings.Contains(strings.Join(violation.FindAllString(report, -1), "\n"), s.violates) {
					t.Errorf("want a violation of %s:\n%s", s.violates, report)
				}
			case !strings.Contains(report, "errors: 0\n"):
				t.Errorf("want no errors:\n%s", report)
			case gaveUp.MatchString(report) || !strings.Contains(report, "Full statespace search"):
				t.Errorf("the search is incomplete:\n%s", report)
			}
		})
	}
}

// verify builds and runs the verifier, and returns its report.
func (s search) verify(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	var args []string
	for name := range strings.FieldsSeq(s.defines) {
		args = append(args, "-D"+name)
	}
	run(t, dir, "spin", append(args, "-a", s.model+".pml")...)
	optimize, stopAt := "-Og", "-c1"
	if s.violates != "" {
		// The search ends early, so compiling is most of its time. It goes past the
		// first errors, as one fault may break several assertions.
		optimize, stopAt = "-O0", "-c500"
	}
	run(t, dir, "gcc", optimize, "-w", "-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOCOMP", "-DMEMLIM=2048", "-o", "pan", "pan.c")
	return run(t, dir, "./pan", "-n", stopAt, "-m1000000", "-w22")
}

func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}
