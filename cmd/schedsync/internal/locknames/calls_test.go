package locknames

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

const houseLocks = `package main

import (
	"encoding/json"
	"os"

	"example.com/badger/v4"
	"github.com/schedsync-go/schedsync"
)

type timedMutex struct {
	mu    schedsync.Mutex
	since int
}

func (m *timedMutex) Lock() { m.mu.Lock() }

type gate struct {
	mu    schedsync.Mutex
	owner int
}

func (g *gate) Lock()   { g.mu.Lock() }
func (g *gate) Unlock() {}

type store struct {
	mu    schedsync.Mutex
	timed timedMutex
	gate  gate
	dep   badger.Mutex
}

func (s *store) Lock()          { s.mu.Lock() }
func (s *store) Unlock()        {}
func (s *store) lockAndFlush()  { s.mu.Lock(); flush(); s.Unlock() }
func (s *store) with(f func())  { s.mu.Lock(); defer s.Unlock(); f() }
func (s *store) load(f func())  { s.mu.Lock(); defer s.Unlock(); f(); flush() }
func (s *store) block()         { s.mu.Lock() }
func (s *store) locker() func() { return s.rlock() }
func (s *store) rlock() func()  { s.mu.Lock(); return func() { s.Unlock() } }
func take(l interface{ Lock() }) { l.Lock() }
func work(s *gate)              { s.Lock(); flush(); s.Unlock() }
func flush()                    {}

func main() {
	s := new(store)
	s.timed.Lock()
	s.gate.Lock()
	s.dep.Lock()
	s.Lock()
	s.lockAndFlush()
	s.with(flush)
	s.load(flush)
	s.block()
	s.locker()
	take(&s.timed)
	work(&s.gate)
	new(badger.DB).Get()
	json.NewEncoder(os.Stdout).Encode(badger.Stacks())
}
`

const badger = `package badger

import (
	"runtime"

	"github.com/schedsync-go/schedsync"
)

type Mutex struct{ schedsync.Mutex }

type DB struct {
	mu schedsync.Mutex
	n  int
}

func (db *DB) Get() { db.mu.Lock() }

type Frame struct {
	Function, File string
	Line           int
}

func Stacks() (stacks [][]Frame) {
	for _, pcs := range schedsync.Stacks {
		var stack []Frame
		for frames, more := runtime.CallersFrames(pcs), true; more; {
			var f runtime.Frame
			f, more = frames.Next()
			stack = append(stack, Frame{f.Function, f.File, f.Line})
		}
		stacks = append(stacks, stack)
	}
	return stacks
}
`

func TestCallsSeeThroughWrappers(t *testing.T) {
	requirement := "go 1.26\nrequire " + library + " v0.0.0\n"
	root := writeFiles(t, map[string]string{
		"schedsync/go.mod": "module " + library + "\ngo 1.26\n",
		"badger/go.mod":    "module example.com/badger/v4\n" + requirement,
		"badger/db.go":     badger,
		"house/main.go":    houseLocks,
		"house/go.mod": "module example.com/house\n" + requirement + "require example.com/badger/v4 v4.0.0\n" +
			"replace " + library + " => ../schedsync\nreplace example.com/badger/v4 => ../badger\n",
	})
	if err := os.CopyFS(root, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(root, "house")
	var stacks [][]Frame
	if err := json.Unmarshal(goCommand(t, dir, "run", "."), &stacks); err != nil {
		t.Fatal(err)
	}
	r := newResolver(t, list(t, dir, "."), os.ReadFile)
	calls := r.Calls(stacks, func(int) {})
	for i, want := range []string{
		"main.store.timed main.main 0", "main.store.gate main.main 0", "main.store.dep main.main 1", "main.store.mu main.main 0",
		"main.store.mu main.(*store).lockAndFlush 0", "main.store.mu main.main 0", "main.store.mu main.(*store).load 0",
		"main.store.mu main.(*store).block 0", "main.store.mu main.(*store).locker 0", "main.store.timed main.main 0",
		"main.store.gate main.work 0", "badger.DB.mu main.main 1",
	} {
		if got := fmt.Sprintln(calls[i].Lock.Name, r.Short(stacks[i][calls[i].Caller]), calls[i].Home); got != want+"\n" {
			t.Errorf("call %d: got %swant %s", i, got, want)
		}
	}
	if got := r.Short(Trim(stacks[11])[0]); got != "badger.(*DB).Get" {
		t.Errorf("the function is named %s", got)
	}
	if got := r.Names(stacks)[0].Name; got != "main.timedMutex.mu" {
		t.Errorf("the name for ignore files has changed to %s", got)
	}
}
