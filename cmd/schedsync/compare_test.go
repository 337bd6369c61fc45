package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/schedsync-go/schedsync/cmd/schedsync/internal/imports"
)

// The benchmarks report made-up times, and log their runs.
var benchmarks = tree{"go.mod": goMod, "none/p.go": usesSync, "b/input.txt": "", "b/b_test.go": `//go:build extra

package b

import ("fmt"; "log"; "io"; "os"; "sync"; "testing")

var mu sync.Mutex
var side = fmt.Sprintf("%T", &mu)

func init() { mu.Lock(); mu.Unlock() }

func report(b *testing.B, standard, swapped float64) {
	mu.Lock()
	defer mu.Unlock()
	if _, err := os.Stat("input.txt"); err != nil { b.Fatal(err) }
	b.ReportMetric(map[bool]float64{true: standard, false: swapped}[side == "*sync.Mutex"], "ns/op")
}

func BenchmarkWin(b *testing.B) {
	if b.N == 7 {
		log, _ := os.OpenFile(os.Getenv("LOG"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
		fmt.Fprint(log, side, " ")
		log.Close()
	}
	fmt.Println("noise")
	report(b, 80, 10)
}

func BenchmarkSub(b *testing.B) {
	b.Run("std", func(b *testing.B) { log.New(io.MultiWriter(), "", 0).Print(); b.ReportMetric(5, "ns/op") })
	b.Run("loss", func(b *testing.B) { report(b, 1000, 2000) })
	b.Run("other", func(b *testing.B) { report(b, 1, 1) })
}

func BenchmarkBroken(b *testing.B) {
	if side != "*sync.Mutex" { b.Fatal("wrong type") }
}

func TestNotRun(t *testing.T) { t.Fail() }
`}

func TestCompareAlternatesAndPrintsRatios(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	s := newSandbox(t, benchmarks).with("LOG=" + log)
	raw := filepath.Join(t.TempDir(), "raw")
	r := s.run(0, "compare -tags extra -bench Win|Sub/(loss|std) -count 3 -benchtime 7x -cpu 3 -raw", raw).omits("Sub/other")
	r.says("building 1/1  example.test/m/b", "round 1/3  1/2  BenchmarkWin", "round 3/3  2/2  BenchmarkSub", "left)")
	r.stdout = strings.Join(strings.Fields(r.stdout), " ")
	r.says("Win-3 80 ns 10 ns 8.00x 8.00-8.00", "Sub/std-3 5 ns 5 ns - not swapped", "Sub/loss-3 1 µs 2 µs 0.50x 0.50-0.50", "geometric mean 2.00x 2.00-2.00")

	runs, err := os.ReadFile(log)
	check(t, err)
	const a, b = "*sync.Mutex ", "*schedsync.Mutex "
	if string(runs) != a+b+"*marking.Mutex "+b+a+a+b {
		t.Errorf("order of runs: %s", runs)
	}

	rounds, err := os.ReadFile(raw)
	check(t, err)
	r = result{t: t, stdout: strings.Join(strings.Fields(string(rounds)), " ")}
	for _, want := range []string{"locks: sync BenchmarkWin-3 7 80.00 ns/op", "locks: schedsync BenchmarkWin-3 7 10.00 ns/op"} {
		r.omits("noise").says("pkg: example.test/m/b", want, want, want)
	}
}

func TestCompareAfterMigrate(t *testing.T) {
	s := newSandbox(t, benchmarks.with(tree{"go.mod": "module example.test/m\ngo 1.16\n"}))
	s.change(0, "migrate -force ./...")
	r := s.with("GOFLAGS=-buildvcs=false -ldflags=-s -json").run(0, "compare -tags extra -bench Sub/(loss|std) -count 1 -benchtime 1x -cpu 1")
	r.stdout = strings.Join(strings.Fields(r.stdout), " ")
	r.says("Sub/std 5 ns 5 ns - not swapped", "Sub/loss 1 µs 2 µs 0.50x")

	s.write(tree{"b/is.go": "package b\nimport " + swapped + "\nvar _ = new(sync.Mutex).LockContext\n", "old.txt": "kept"})
	s.run(1, "compare -tags extra -raw old.txt").says("does not compile with sync", "b/is.go:3:", "-keep PATH")
}

func TestCompareGoesOnAfterABenchmarkFails(t *testing.T) {
	s := newSandbox(t, benchmarks)
	s.in("b").run(1, "compare . -tags extra -count 2 -benchtime 1x").
		says("geometric mean", "BenchmarkBroken fails with schedsync", "wrong type").omits("round 2/2  3/3")
}

func TestCompareSaysWhenThereIsNothingToMeasure(t *testing.T) {
	s := newSandbox(t, benchmarks)
	s.run(1, "compare").says("no benchmark in ./...")
	s.run(1, "compare -keep .").says("both sides would be the same")
}

func TestCompareAtTheTopOfAWorkspaceTakesItsModules(t *testing.T) {
	s := newSandbox(t, tree{
		"go.work":       "go 1.26.0\nuse ./a\nuse ./lib\n",
		"a/go.mod":      "module " + imports.Library + "/user\ngo 1.26.0\n", // is no part of the library
		"a/p.go":        usesSync,
		"a/p_test.go":   "package p\n\nvar Benchmark int = Mu\n", // stops compare before it links anything
		"lib/go.mod":    "module " + imports.Library + "\ngo 1.26.0\n",
		"lib/l.go":      "package schedsync\ntype Mutex struct{}\n",
		"lib/l_test.go": "package schedsync\n\nvar Benchmark int\n",
	})
	s.run(1, "compare").says("building 1/1  "+imports.Library+"/user\n", "a/p_test.go:3:")
}
