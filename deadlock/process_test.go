//go:build schedsync_debug

package deadlock_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync"
	"github.com/schedsync-go/schedsync/internal/detect"
	"github.com/schedsync-go/schedsync/internal/verify/testkit"
	"github.com/schedsync-go/schedsync/internal/verify/testkit/child"
)

const programEnv = "SCHEDSYNC_TEST_PROGRAM"

// A child process runs its program while packages are still being initialised.
func init() {
	switch os.Getenv(programEnv) {
	case "":
		return
	case "faults":
		for range 5 {
			var a, b schedsync.RWMutex
			pair(&a, &b)
			pair(&b, &a)
			pair(a.RLocker(), a.RLocker())
		}
	case "hang":
		var l schedsync.Mutex
		go pair(&l, &l)
		_, _ = io.Copy(io.Discard, os.Stdin)
	case "limit":
		fmt.Fprintln(os.Stderr, "limit", detect.SetLimit(0))
	}
	os.Exit(0)
}

// stderrOf returns the standard error of a program. Its standard input ends once it
// names a holder.
func stderrOf(t *testing.T, program, limit string) string {
	t.Helper()
	testkit.Watchdog(t)
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	cmd := child.Command(t)
	cmd.Env = append(cmd.Env, programEnv+"="+program, "SCHEDSYNC_WAIT_LIMIT="+limit)
	stdin, err := cmd.StdinPipe()
	must(err)
	stderr, err := cmd.StderrPipe()
	must(err)
	must(cmd.Start())
	var out strings.Builder
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		fmt.Fprintln(&out, lines.Text())
		if strings.Contains(lines.Text(), "and holds") {
			must(stdin.Close())
		}
	}
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	return out.String()
}

func TestStandardErrorHearsOnceForTheCode(t *testing.T) {
	out := stderrOf(t, "faults", "")
	if strings.Count(out, "cyclic order") != 1 || strings.Count(out, "read-locked twice") != 1 {
		t.Errorf("want one report of each fault:\n%s", out)
	}
}

func TestStandardErrorHearsOfALongWait(t *testing.T) {
	if out := stderrOf(t, "hang", "2ms"); strings.Count(out, "past the limit") != 1 {
		t.Errorf("want one report:\n%s", out)
	}
}

func TestLimitFromTheEnvironment(t *testing.T) {
	for value, want := range map[string]string{
		"":     "limit 30s\n",
		"90s":  "limit 1m30s\n",
		"0":    "limit 0s\n",
		"soon": "schedsync: SCHEDSYNC_WAIT_LIMIT=\"soon\" is not a duration such as 10s; using 30s\nlimit 30s\n",
	} {
		if got := stderrOf(t, "limit", value); got != want {
			t.Errorf("%q gives %q, want %q", value, got, want)
		}
	}
}
