package main

import (
	"strings"
	"testing"
)

// escapes hands a mutex to another module, and takes one from the standard library.
var escapes = tree{
	"go.mod":     goMod + "require example.test/dep v0.0.0\nreplace example.test/dep => ./dep\n",
	"dep/go.mod": "module example.test/dep\ngo 1.26.0\n",
	"dep/dep.go": "package dep\nimport \"sync\"\nfunc Use(*sync.Mutex) {}\n",
	"a/a.go":     "package a\n\nimport (\n\t\"example.test/dep\"\n\t\"sync\"\n)\n\nfunc F() { dep.Use(new(sync.Mutex)) }\n",
	"a/b_test.go": `package a
import ("sync"; "testing")
func BenchmarkF(b *testing.B) { var _ sync.Once }
`,
	"std/std.go": "package std\nimport (\"sync\"; \"syscall\")\nvar _ *sync.RWMutex = &syscall.ForkLock\n",
	"ok/p.go":    usesSync,
}

func TestAllCommandsNameWhatTheSwapBreaks(t *testing.T) {
	s := newSandbox(t, escapes)
	for _, line := range []string{"try -- go build ./...", "compare", "migrate ./..."} {
		r := s.run(1, line).omits("with sync too").omits("my temp").omits("../my")
		r.says("swapping sync causes", "a/a.go:8:20: cannot use", "schedsync", "dep.Use", "sync.Locker", "-keep PATH")
		r.says("swapping sync causes", "std/std.go:3:23: cannot use &syscall.ForkLock")
	}
	s.run(0, "try -keep a -keep std/std.go -- go build ./...")
}

func TestErrorsThatWereThereAreToldApart(t *testing.T) {
	// The compiler stops at ten errors, and this one's text names the mutex's type.
	old := strings.Repeat("var _ int = &sync.Mutex{}\n", 11)
	s := newSandbox(t, escapes.with(tree{"a/a.go": escapes["a/a.go"] + old + "func G() { dep.Use(new(sync.Mutex)) }\n"}))
	r := s.run(1, "try -- go build ./a").says("with sync too", "a.go:9:", "a.go:19:", "swapping sync causes", "a.go:8:", "a.go:20:")
	if _, caused, _ := strings.Cut(r.stderr, "swapping sync causes"); strings.Count(caused, "a.go:") != 2 {
		t.Errorf("the swap is blamed for:%s", caused)
	}
}

func TestMigrateGoesOnDespiteErrorsThatWereThere(t *testing.T) {
	s := newSandbox(t, tree{"go.mod": goMod, "ok/p.go": usesSync + "var _ int = &Mu\n"})
	s.change(0, "migrate ./ok").says("with sync too", "may hide", "changed 1 file").omits("swapping sync causes")
}
