package locknames

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// lockAt returns a stack in which frames call sync.Mutex.Lock.
func lockAt(frames ...Frame) []Frame {
	return append([]Frame{{Function: "sync.(*Mutex).Lock", File: "sync/mutex.go"}}, frames...)
}

// locking returns a file that locks its variable mu on line 4.
func locking(pkg, mu, imports string) string {
	return "package " + pkg + "\nimport \"sync\"; " + imports + "\nvar " + mu + " sync.Mutex\nfunc _() { " + mu + ".Lock() }\n"
}

func TestFindsPackageOfFrame(t *testing.T) {
	t.Setenv("CGO_ENABLED", "1") // listing needs no C compiler
	dir := filepath.ToSlash(writeFiles(t, map[string]string{
		"go.mod":           "module m.test\ngo 1.26\nrequire d.test/dep v1.2.3\nreplace d.test/dep => ./dep\n",
		"main.go":          locking("main", "mu", `import _ "d.test/dep/sub.v2"`),
		"p/p.go":           locking("p", "mu", ""),
		"p/in_test.go":     locking("p", "TestMu", ""),
		"p/ex_test.go":     locking("p_test", "mu", `import "m.test/p"`) + "func _() { p.TestMu.Lock() }\n",
		"c/c.go":           locking("c", "mu", `import "C"`) + "type T struct { sync.Mutex; n C.int }\nfunc _(t *T) { t.Lock() }\n",
		"bad/bad.go":       locking("bad", "mu", `import "m.test/absent"`) + "type T struct { t T; mu sync.Mutex }; func _(t *T) { t.mu.Lock() }\nvar x absent.T = 1 +\nfunc (\n",
		"dep/go.mod":       "module d.test/dep\ngo 1.26\n",
		"dep/sub.v2/s.go":  locking("sub", "mu", ""),
		"script/script.go": "//go:build ignore\n" + strings.Replace(locking("main", "mu", ""), "\n", ";", 1),
	}))
	module := newResolver(t, list(t, dir, "./..."), os.ReadFile)
	script := newResolver(t, list(t, dir, "script/script.go"), os.ReadFile)
	for _, c := range []struct {
		r              *Resolver
		function, file string
		line           int
		want           Lock
	}{
		{module, "main.f", dir + "/main.go", 4, Lock{"main.mu", "m.test", Own, true}},
		{module, "main.f", "m.test/main.go", 4, Lock{"main.mu", "m.test", Own, true}},
		{module, "m.test/p.f", "m.test/p/p.go", 4, Lock{"p.mu", "m.test/p", Own, true}},
		{module, "m.test/p.f", "/moved/p.go", 4, Lock{"p.mu", "m.test/p", Own, true}},
		{module, "m.test/p.f", dir + "/p/in_test.go", 4, Lock{"p.TestMu", "m.test/p", Own, true}},
		{module, "m.test/p_test.f", "m.test/p/ex_test.go", 4, Lock{"p_test.mu", "m.test/p_test", Own, true}},
		{module, "m.test/p_test.f", dir + "/p/ex_test.go", 5, Lock{"p.TestMu", "m.test/p", Own, true}},
		{module, "m.test/c.f", dir + "/c/c.go", 6, Lock{"c.T.Mutex", "m.test/c", Own, true}},
		{module, "m.test/bad.f", dir + "/bad/bad.go", 4, Lock{"bad.mu", "m.test/bad", Own, true}},
		{module, "m.test/bad.f", dir + "/bad/bad.go", 5, Lock{"lock in bad.f", "m.test/bad", Own, false}},
		{module, "d.test/dep/sub%2ev2.f", "/moved/s.go", 4, Lock{"sub.mu", "d.test/dep/sub.v2", Dependency, true}},
		{module, "main.f.F.func1", "d.test/dep@v1.2.3/sub.v2/s.go", 4, Lock{"sub.mu", "d.test/dep/sub.v2", Dependency, true}},
		{module, "m.test/p.f", dir + "/p/p.go", 99, Lock{"lock in p.f", "m.test/p", Own, false}},
		{module, "m.test/unlisted.f", "/x/u.go", 4, Lock{"lock in unlisted.f", "m.test/unlisted", Own, false}},
		{module, "o.test/other.f", "/x/o.go", 4, Lock{"lock in other.f", "o.test/other", Dependency, false}},
		{script, "main.f", "./script.go", 4, Lock{"main.mu", commandLine, Own, true}},
	} {
		stack := lockAt(Frame{Function: c.function, File: c.file, Line: c.line})
		if got := c.r.Names([][]Frame{stack})[0]; got != c.want {
			t.Errorf("%s in %s: got %+v, want %+v", c.function, c.file, got, c.want)
		}
	}
}

func TestFallsBackWithoutListing(t *testing.T) {
	r := newResolver(t, nil, os.ReadFile)
	for _, c := range []struct {
		stack []Frame
		want  Lock
	}{
		{nil, Lock{"unknown lock", "", Dependency, false}},
		{lockAt(Frame{Function: "runtime.goexit"}), Lock{"lock in sync.Mutex.Lock", "sync", Standard, false}},
		{lockAt(Frame{Function: "sync.(*Pool).pinSlow"}), Lock{"sync.allPoolsMu", "sync", Standard, true}},
		{lockAt(Frame{Function: "main.f.func1", File: "/a/m.go"}), Lock{"lock in main.f.func1", "main", Own, false}},
		{lockAt(Frame{Function: "app/db.Open", File: "/app/db/d.go"}), Lock{"lock in db.Open", "app/db", Own, false}},
		{lockAt(Frame{Function: "net/http.(*conn).serve", File: "/go/src/net/http/server.go"}), Lock{"lock in http.conn.serve", "net/http", Standard, false}},
		{lockAt(Frame{Function: "a.test/lru/v2.(*Cache[...]).Get", File: "a.test/lru/v2@v2.0.0/l.go"}), Lock{"lock in lru.Cache.Get", "a.test/lru/v2", Dependency, false}},
	} {
		if got := r.Names([][]Frame{c.stack})[0]; got != c.want {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}

func TestNewRejectsMalformedListing(t *testing.T) {
	if _, err := New(strings.NewReader(`{"ImportPath": `), os.ReadFile); err == nil {
		t.Error("no error")
	}
}

func TestAProgramsOwnModulesAreNotTheStandardLibrary(t *testing.T) {
	r, _ := New(strings.NewReader(""), os.ReadFile)
	r.AddModules([]string{"shop", "kit"})
	for pkg, want := range map[string]Origin{"shop/store": Own, "kit": Dependency, "net/http": Standard} {
		lock := r.Names([][]Frame{lockAt(Frame{Function: pkg + ".F", File: pkg + "/f.go"})})[0]
		if lock.Origin != want || lock.Qualified() != "lock in "+pkg+".F" {
			t.Errorf("%s gives %+v, or %s", pkg, lock, lock.Qualified())
		}
	}
}
