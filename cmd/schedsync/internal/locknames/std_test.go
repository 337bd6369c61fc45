package locknames

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// stdFrame returns a frame at the first line of a standard library file that
// has text. The frame claims to be from another GOROOT.
func stdFrame(tb testing.TB, r *Resolver, function, base, text string) Frame {
	tb.Helper()
	f := Frame{Function: function}
	source, err := os.ReadFile(filepath.Join(r.listing.packages[packagePath(f)].Dir, base))
	before, _, found := bytes.Cut(source, []byte(text))
	if !found {
		tb.Fatalf("no %q in %s: %v", text, base, err)
	}
	f.File, f.Line = "/elsewhere/src/"+packagePath(f)+"/"+base, 1+bytes.Count(before, []byte("\n"))
	return f
}

// importing returns the listing of a program that imports packages.
func importing(tb testing.TB, packages ...string) []byte {
	tb.Helper()
	dir := tb.TempDir()
	source := "package main\nimport _ \"" + strings.Join(packages, "\"\nimport _ \"") + "\"\n"
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o666); err != nil {
		tb.Fatal(err)
	}
	return list(tb, dir, "main.go")
}

func TestStandardLibrary(t *testing.T) {
	const hpack = "vendor/golang.org/x/net/http2/hpack"
	r := newResolver(t, importing(t, "log", "database/sql", "net/http"), os.ReadFile)
	at := func(function, base, text string) Frame { return stdFrame(t, r, function, base, text) }
	withLock := at("database/sql.withLock", "sql.go", "lk.Lock()")
	for _, c := range []struct {
		name, pkg string
		stack     []Frame
	}{
		{"log.Logger.outMu", "log", lockAt(at("log.(*Logger).output", "log.go", "l.outMu.Lock()"))},
		{"sync.allPoolsMu", "sync", lockAt(at("sync.(*Pool).pinSlow", "pool.go", "allPoolsMu.Lock()"))},
		{"sql.driverConn.Mutex", "database/sql", lockAt(withLock, at("database/sql.(*DB).pingDC", "sql.go", "withLock(dc, "))},
		{"sql.driverConn.Mutex", "database/sql", lockAt(at("database/sql.(*driverStmt).Close", "sql.go", "ds.Lock()"))},
		{"hpack.buildRootOnce", hpack, []Frame{{Function: "sync.(*Once).Do"}, at(hpack+".getRootHuffmanNode", "huffman.go", "buildRootOnce.Do(")}},
	} {
		if got, want := r.Names([][]Frame{c.stack})[0], (Lock{c.name, c.pkg, Standard, true}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func BenchmarkNetHTTP(b *testing.B) {
	listing := importing(b, "net/http")
	r := newResolver(b, listing, os.ReadFile)
	stacks := [][]Frame{lockAt(stdFrame(b, r, "net/http.(*Transport).f", "transport.go", "t.idleMu.Lock()"))}
	b.Run("first stack", func(b *testing.B) {
		for b.Loop() {
			newResolver(b, listing, os.ReadFile).Names(stacks)
		}
	})
	b.Run("10000 more", func(b *testing.B) {
		if lock := r.Names(stacks)[0]; lock.Name != "http.Transport.idleMu" {
			b.Fatalf("got %+v", lock)
		}
		many := slices.Repeat(stacks, 10000)
		for b.Loop() {
			r.Names(many)
		}
	})
}
