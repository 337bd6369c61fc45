package main

import (
	"strings"
	"testing"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const sample = `package main

import (
	"os"
	"runtime/pprof"
	"sync"
	"time"
)

type T struct{ sync.RWMutex } // not a sync.Mutex

func Bug() {
	p := pprof.Lookup("goroutineleak")
	defer func() {
		time.Sleep(time.Second)
		p.WriteTo(os.Stdout, 2)
	}()
	new(sync.Mutex).Lock()
}
`

func TestRewrite(t *testing.T) {
	const write = "p.WriteTo(os.Stdout, 2)"
	common := []string{`"runtime/pprof"`, "", `p := pprof.Lookup("goroutineleak")`, ""}
	locks := []string{
		"package main", `package main; import peerlocks "a/b"`, `"os"`, "", write, "end()",
		"sync.RWMutex", "peerlocks.RWMutex", "new(sync.", "new(peerlocks.",
	}
	for _, c := range []struct {
		name    string
		rewrite rewrite
		extra   string   // more source
		changes []string // old and new text, beyond the common changes
	}{
		{"profile removed", rewrite{}, "", []string{`"os"`, "", write, ""}},
		{"os still used", rewrite{atEnd: "end()"}, "var _ = os.Args\n", []string{write, "end()"}},
		{"locks replaced", rewrite{"end()", "a/b"}, "", append([]string{`"sync"`, ""}, locks...)},
		{"sync still used", rewrite{"end()", "a/b"}, "var _ sync.Once\n", locks},
	} {
		t.Run(c.name, func(t *testing.T) {
			src := []byte(sample + c.extra)
			want := strings.NewReplacer(append(c.changes, common...)...).Replace(string(src))
			got, err := c.rewrite.apply("bug.go", src)
			if err != nil || string(got) != want {
				t.Errorf("got error %v and\n%s\nwant\n%s", err, got, want)
			}
			if string(src) != sample+c.extra {
				t.Error("the original, which other tools share, was changed")
			}
		})
	}
}

func TestRewriteNeedsTheProfile(t *testing.T) {
	src := strings.Replace(sample, "p.WriteTo", "other.WriteTo", 1)
	if _, err := (rewrite{}).apply("bug.go", []byte(src)); err == nil {
		t.Error("no error for a bug that does not write the profile")
	}
}
